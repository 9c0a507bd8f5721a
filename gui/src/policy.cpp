#include "policy.h"

#include <charconv>

#include "../../core/src/text.h"

namespace trimpot::gui {
namespace {

using namespace std::chrono_literals;
constexpr auto npos = std::string_view::npos;

std::string_view upTo(std::string_view text, const char* stops) {
  return text.substr(0, text.find_first_of(stops));
}

bool isWeb(std::string_view origin) {
  return origin.starts_with("http://") || origin.starts_with("https://");
}

}  // namespace

std::string originOf(std::string_view url) {
  const std::string scheme = lowerCase(std::string(upTo(url, ":/?#")));
  url.remove_prefix(scheme.size());
  if (scheme.empty() || !url.starts_with("://")) return {};
  std::string_view authority = upTo(url.substr(3), "/\\?#");
  if (const auto at = authority.rfind('@'); at != npos) authority.remove_prefix(at + 1);
  const std::string_view defaultPort = scheme == "http" ? ":80" : scheme == "https" ? ":443" : "";
  if (authority.ends_with(defaultPort)) authority.remove_suffix(defaultPort.size());
  return authority.empty() ? std::string() : scheme + "://" + lowerCase(std::string(authority));
}

std::string resourcePathOf(std::string_view url) {
  url = upTo(url, "?#");
  if (!originOf(url).empty()) {
    url.remove_prefix(url.find("://") + 3);
    url.remove_prefix(upTo(url, "/").size());
  }
  std::string path = url.starts_with('/') ? "" : "/";
  for (std::size_t i = 0; i < url.size(); ++i) {
    unsigned char byte = 0;
    const char* digits = url.data() + i + 1;
    const bool escaped = url[i] == '%' && i + 2 < url.size() &&
                         std::from_chars(digits, digits + 2, byte, 16).ptr == digits + 2;
    path += escaped ? static_cast<char>(byte) : url[i];
    if (escaped) i += 2;
  }
  return path.ends_with('/') ? path + "index.html" : path;
}

std::string withCharset(std::string_view mimeType) {
  const bool isText = mimeType.starts_with("text/") || mimeType.ends_with("javascript") ||
                      mimeType.ends_with("json") || mimeType.ends_with("xml");
  return std::string(mimeType) + (isText && mimeType.find(';') == npos ? "; charset=utf-8" : "");
}

std::string contentSecurityPolicy(const std::vector<std::string>& allowedOrigins) {
  std::string policy = "default-src 'self' data: blob: 'unsafe-inline' 'unsafe-eval'";
  for (const std::string& entry : allowedOrigins) {
    const std::string origin = originOf(entry);
    // Anything else could end the directive, the header or the attribute that holds the policy.
    if (origin.empty() || origin.find_first_not_of("abcdefghijklmnopqrstuvwxyz0123456789+-.:/*[]_") != npos) {
      continue;
    }
    policy += " " + origin;
    if (isWeb(origin)) policy += " ws" + origin.substr(4);
  }
  return policy + "; frame-src 'self'; object-src 'none'";
}

std::string prependToHtml(std::string_view html, std::string_view markup) {
  // A parser opens <html> and <head> by itself, and merges the attributes of the tags that come later.
  // Only the doctype has to stay first, or the page falls into quirks mode.
  const std::size_t start = html.starts_with("\xEF\xBB\xBF") ? 3 : 0;
  std::size_t at = html.find_first_not_of(" \t\r\n\f", start);
  while (at != npos && html.substr(at).starts_with("<!--")) {
    at = html.find("-->", at);
    if (at != npos) at = html.find_first_not_of(" \t\r\n\f", at + 3);
  }
  const bool hasDoctype = at != npos && lowerCase(std::string(html.substr(at, 9))) == "<!doctype";
  const std::size_t end = hasDoctype ? html.find('>', at) : npos;
  const std::size_t split = end == npos ? start : end + 1;
  return std::string(html.substr(0, split)).append(markup).append(html.substr(split));
}

NavigationVerdict NavigationPolicy::decide(std::string_view url, std::string_view currentUrl,
                                           NavigationCause cause, Clock::time_point now) {
  const std::string origin = originOf(url);
  const bool toFragment = url.find('#') != npos && upTo(url, "#") == upTo(currentUrl, "#");
  if (cause == NavigationCause::Link && toFragment) return NavigationVerdict::Allow;
  if (cause == NavigationCause::Other || cause == NavigationCause::Frame) {
    const bool isEmptyFrame = url == "about:blank" || url == "about:srcdoc";
    if (isEmptyFrame || getsBridge(url) || (!origin.empty() && origin == expectedOrigin_)) {
      return NavigationVerdict::Allow;
    }
  }
  if (cause == NavigationCause::Frame || !isWeb(origin) || getsBridge(url) ||
      (lastOpened_ && now - *lastOpened_ < 1s)) {
    return NavigationVerdict::Deny;
  }
  lastOpened_ = now;
  return NavigationVerdict::OpenInBrowser;
}

std::optional<std::chrono::milliseconds> RestartPolicy::afterLoss(Clock::time_point now) {
  if (now - lastLoss_ > 60s) losses_ = 0;
  lastLoss_ = now;
  if (losses_ == 4) return {};
  return 250ms * (1 << losses_++);
}

}  // namespace trimpot::gui
