// The messages of a `Webview`: queueing those for the page, and dispatching those from it.

#include <cstdio>
#include <utility>

#include "webview.h"

namespace trimpot::gui {

void Webview::bind(std::string name, WebviewBase::AsyncBinding function) {
  bindings_[std::move(name)] = std::move(function);
}

void Webview::evaluate(std::string_view script, std::function<void(ScriptResult)> done) {
  const bool sent = postWhenOpen(Writer(ToPage::Evaluate).u32(++lastEvaluation_).text(script));
  if (!done || !backend_) return;
  if (sent) {
    evaluations_[lastEvaluation_] = std::move(done);
  } else {
    done(
        {false, state_ == WebviewState::Failed ? error_ : "the script is too large, or too much is waiting"});
  }
}

void Webview::abandonEvaluations(std::string_view reason) {
  for (const auto& entry : std::exchange(evaluations_, {})) {
    if (backend_) succeeds([&] { entry.second({false, std::string(reason)}); });
  }
}

bool Webview::post(const Writer& message) {
  const ByteView bytes = message.view();
  if (!pageOpen_ || bytes.size() > maxPacketBytes) return false;
  if (outbox_.size() + bytes.size() > maxPacketBytes) flush();
  outbox_.insert(outbox_.end(), bytes.begin(), bytes.end());
  return true;
}

bool Webview::postWhenOpen(const Writer& message) {
  if (pageOpen_) return post(message);
  const ByteView bytes = message.view();
  if (state_ == WebviewState::Failed || earlyBytes_ + bytes.size() > maxPacketBytes) return false;
  early_.emplace_back(bytes.begin(), bytes.end());
  earlyBytes_ += bytes.size();
  return true;
}

void Webview::reply(std::uint32_t requestId, const Writer& message) {
  if (!post(message)) reject(requestId, "the result is over the limit of 32 MiB");
}

void Webview::reject(std::uint32_t requestId, std::string_view reason) {
  post(Writer(ToPage::Rejected).u32(requestId).text(reason.substr(0, maxPacketBytes / 2)));
}

void Webview::flush() {
  if (const auto backend = backend_; backend && !outbox_.empty()) backend->send(std::exchange(outbox_, {}));
}

bool Webview::packetReceived(ByteView packet) {
  if (!backend_ || packet.size() > maxPacketBytes) return false;
  const auto self = shared_from_this();
  silence_ = {};
  pinged_ = false;
  const bool wellFormed = succeeds([&] {
    for (Reader messages(packet); !messages.atEnd() && backend_;) handle(Reader(messages.bytes()));
  });
  flush();
  return wellFormed;
}

void Webview::handle(Reader message) {
  const auto type = static_cast<ToPlugin>(message.u8());
  if (type == ToPlugin::Hello) return openPage(message);
  if (!pageOpen_) return;
  if (type >= ToPlugin::BeginGesture) return handleRequest(type, message);
  switch (type) {
    case ToPlugin::Goodbye: return closePage();
    case ToPlugin::Pong: return;
    case ToPlugin::UnusedKey: return backend_->forwardKey(UnusedKey::read(message));
    case ToPlugin::Log:
      if (options_.debug)
        std::fprintf(stderr, "[%s] %s\n", context_.info().name, std::string(message.text()).c_str());
      return;
    case ToPlugin::Evaluated: {
      const std::uint32_t id = message.u32();
      ScriptResult result{message.u8() != 0, std::string(message.text())};
      if (auto entry = evaluations_.extract(id)) succeeds([&] { entry.mapped()(std::move(result)); });
      return;
    }
    default: return delegate_->notice(type, message);
  }
}

void Webview::handleRequest(ToPlugin type, Reader& message) {
  const std::uint32_t requestId = message.u32();
  Writer result(ToPage::Resolved);
  result.u32(requestId);
  try {
    if (answer(type, requestId, message, result)) reply(requestId, result);
  } catch (const std::exception& error) {
    reject(requestId, error.what());
  } catch (...) {
    reject(requestId, "the plugin threw something that is not a std::exception");
  }
}

bool Webview::answer(ToPlugin type, std::uint32_t requestId, Reader& message, Writer& reply) {
  switch (type) {
    case ToPlugin::Upload: transfers_.receivePiece(message); return true;
    case ToPlugin::Download: transfers_.sendPiece(message, reply); return true;
    case ToPlugin::Invoke: invoke(requestId, message); return false;
    // On Windows, showing a dialog runs the host, which may close the editor.
    case ToPlugin::ChooseFiles: files_.choose(requestId, message, *std::shared_ptr(backend_)); return false;
    case ToPlugin::LoadFile: files_.read(requestId, message); return false;
    case ToPlugin::SaveFile: files_.write(requestId, message); return false;
    case ToPlugin::MakeCopy: files_.copy(requestId, message); return false;
    default: return delegate_->request(type, requestId, message, reply);
  }
}

void Webview::invoke(std::uint32_t requestId, Reader& message) {
  const std::string_view name = message.text();
  const std::string_view arguments = message.text();
  const auto found = bindings_.find(name);
  if (found == bindings_.end() || !found->second) {
    throw std::runtime_error("nothing is bound to " + toJsonString(name.substr(0, 100)));
  }
  // A copy, since the function may rebind its own name.
  const WebviewBase::AsyncBinding function = found->second;
  const auto pending = std::make_shared<detail::PendingCall>(bindingReplies_);
  invocations_[pending->id] = requestId;
  try {
    function(arguments, BindingReply(pending));
  } catch (...) {
    invocations_.erase(pending->id);
    throw;
  }
  collectAnswers();
}

void Webview::collectAnswers() {
  transfers_.jobs().poll();
  for (const auto& [kind, id, bytes] : bindingReplies_->takeAll()) {
    const auto request = invocations_.extract(id);
    if (!request) continue;
    if (kind == detail::Outbox::Message::Kind::Rejected) {
      reject(request.mapped(), asText(bytes));
    } else {
      reply(request.mapped(),
            Writer(ToPage::Resolved).u32(request.mapped()).text(bytes.empty() ? "null" : asText(bytes)));
    }
  }
}

}  // namespace trimpot::gui
