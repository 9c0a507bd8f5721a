#include "response.h"

#include <shlwapi.h>

#include <algorithm>
#include <charconv>

#include "../../../core/src/text.h"

namespace trimpot::gui {
namespace {

/// From `start` up to `end`. It is empty if the file has none of the bytes that were asked for.
struct ByteRange {
  std::size_t start;
  std::size_t end;
};

std::optional<std::size_t> positionIn(std::string_view digits) {
  std::size_t value = SIZE_MAX;  // What is left of a number that is too large.
  const char* end = digits.data() + digits.size();
  if (digits.empty() || std::from_chars(digits.data(), end, value).ptr != end) return {};
  return value;
}

/// Nothing unless the header is one well-formed range. RFC 9110 lets a server ignore any other.
std::optional<ByteRange> parseRange(std::string_view header, std::size_t size) {
  constexpr std::string_view unit = "bytes=";
  const std::size_t dash = header.find('-');
  if (!header.starts_with(unit) || dash == std::string_view::npos) return {};
  const auto first = positionIn(header.substr(unit.size(), dash - unit.size()));
  const auto last = positionIn(header.substr(dash + 1));
  if (dash == unit.size() && last) return ByteRange{size - std::min(*last, size), size};
  if (!first || (last ? *last < *first : dash + 1 != header.size())) return {};
  return ByteRange{std::min(*first, size), last && *last < size ? *last + 1 : size};
}

std::string rangeHeaderOf(webview2::ICoreWebView2WebResourceRequest& request) {
  ComPtr<webview2::ICoreWebView2HttpRequestHeaders> headers;
  win32::TaskString value;
  request.get_Headers(headers.GetAddressOf());
  if (headers) headers->GetHeader(L"Range", value.out());
  return lowerCase(win32::narrow(value.view()));
}

}  // namespace

ComPtr<IUnknown> respond(webview2::ICoreWebView2Environment10& environment,
                         webview2::ICoreWebView2WebResourceRequest& request,
                         const std::optional<WebviewResource>& file, const std::string& securityPolicy) {
  const auto make = [&](int status, const wchar_t* reason, const std::string& headers, ByteView body) {
    // WebView2 sends the whole of a stream, whatever the headers say.
    ComPtr<IStream> content;
    content.Attach(SHCreateMemStream(body.data(), static_cast<UINT>(body.size())));
    const std::wstring all =
        win32::widen(headers + "\r\nContent-Length: " + std::to_string(body.size()) +
                     "\r\nContent-Security-Policy: " + securityPolicy + "\r\nCache-Control: no-store");
    ComPtr<IUnknown> response;
    check(environment.CreateWebResourceResponse(content.Get(), status, reason, all.c_str(),
                                                response.GetAddressOf()));
    return response;
  };
  if (!file || file->data.size() > maxResourceBytes ||
      file->mimeType.find_first_of("\r\n") != std::string::npos) {
    return make(404, L"Not Found", "Content-Type: text/plain", {});
  }

  const ByteView data = file->data;
  const std::string headers = "Content-Type: " + file->mimeType + "\r\nAccept-Ranges: bytes";
  const auto range = parseRange(rangeHeaderOf(request), data.size());
  if (!range) return make(200, L"OK", headers, data);
  const auto withRange = [&](const std::string& part) {
    return headers + "\r\nContent-Range: bytes " + part + "/" + std::to_string(data.size());
  };
  if (range->start == range->end) return make(416, L"Range Not Satisfiable", withRange("*"), {});
  return make(206, L"Partial Content",
              withRange(std::to_string(range->start) + "-" + std::to_string(range->end - 1)),
              data.subspan(range->start, range->end - range->start));
}

}  // namespace trimpot::gui
