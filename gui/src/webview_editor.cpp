#include <trimpot/gui/create_editor.h>
#include <trimpot/gui/webview_editor.h>

#include <algorithm>
#include <cmath>
#include <set>
#include <utility>

#include "page_stream.h"
#include "webview.h"

namespace trimpot::gui {

/// Translates between the page's messages and the `EditorContext`. The webview owns it, so it outlives
/// an editor that is destroyed inside a callback: after calling out, check `isDestroyed` before
/// touching the editor or the context again.
class PluginBridge final : public PageDelegate, private EditorListener {
 public:
  PluginBridge(WebviewEditor& editor, EditorContext& context, Webview& webview)
      : editor_(editor),
        context_(context),
        info_(context.info()),
        webview_(webview),
        streams_(info_.streams.size()) {}

  void submit(ParamEdit::Kind kind, ParamId id, double plainValue = 0) {
    const std::uint32_t index = indexOf(id);
    context_.submit({kind, index, plainValue});
    if (kind == ParamEdit::Kind::Value) submitted_ = {id, info_.params[index].clamp(plainValue)};
  }

  void pageOpened(Writer& welcome) override {
    welcome.u32(count(info_.params));
    for (std::uint32_t index = 0; index < count(info_.params); ++index) {
      welcome.u32(info_.params[index].id).text(info_.params[index].key).f64(context_.paramValue(index));
    }
    welcome.u32(count(info_.streams));
    for (const StreamInfo& stream : info_.streams) welcome.text(stream.key);
    for (const auto keys : {info_.calls, info_.events}) {
      welcome.u32(count(keys));
      for (const char* key : keys) welcome.text(key);
    }
    writeSurroundings(welcome.text(context_.uiState())).text(contract());
  }

  void pageClosed() override {
    calls_.clear();
    upload_ = {};
    streams_.assign(streams_.size(), {});
    openGestures_.clear();
    endedGestures_.clear();
    updateAllWanted();
    context_.endGestures();
  }

  void visibilityChanged() override {
    updateAllWanted();
    if (webview_.isVisible()) return;
    // A hidden page may be suspended with a gesture open, which would leave the host in touch mode.
    endedGestures_.merge(openGestures_);
    context_.endGestures();
  }

  void tick() override {
    context_.poll(*this);
    const auto now = Clock::now();
    for (std::uint32_t index = 0; index < count(streams_); ++index) {
      if (const auto message = streams_[index].take(index, now)) webview_.post(*message);
    }
  }

  void notice(ToPlugin type, Reader& message) override {
    if (type != ToPlugin::Subscribe && type != ToPlugin::FramesSeen) return;
    const std::uint32_t index = message.u32();
    PageStream& stream = streams_.at(index);
    if (type == ToPlugin::FramesSeen) return stream.acknowledge(message.u32());
    stream.subscribe(message);
    updateWanted(index);
  }

  bool request(ToPlugin type, std::uint32_t requestId, Reader& message, Writer& reply) override {
    switch (type) {
      case ToPlugin::BeginGesture: beginGesture(readParam(message).id); break;
      case ToPlugin::SetValue: setValue(message, reply); break;
      case ToPlugin::EndGesture: endGesture(readParam(message).id); break;
      case ToPlugin::SetUiState: context_.setUiState(std::string(message.text())); break;
      case ToPlugin::Call: startCall(requestId, message); return false;
      case ToPlugin::DecodeCall: decodeUpload(requestId, message); return false;
      case ToPlugin::ParamToText: {
        const std::uint32_t index = indexOf(message.u32());
        reply.text(context_.paramToText(index, readValue(message)));
        break;
      }
      case ToPlugin::TextToParam: reply.f64(textToParam(message)); break;
      case ToPlugin::Resize: reply.u8(context_.requestResize({message.u32(), message.u32()})); break;
      case ToPlugin::ListPresets: listPresets(reply); break;
      case ToPlugin::LoadPreset: changePresets(&EditorContext::loadPreset, message.text()); break;
      case ToPlugin::SavePreset: changePresets(&EditorContext::savePreset, message.text()); break;
      case ToPlugin::DeletePreset: changePresets(&EditorContext::deletePreset, message.text()); break;
      case ToPlugin::ExportPreset: reply.text(context_.exportPreset()); break;
      case ToPlugin::ImportPreset: importPreset(message); break;
      case ToPlugin::ShowParamMenu: {
        const std::uint32_t index = indexOf(message.u32());
        const double x = message.f64();
        reply.u8(context_.showParamMenu(index, x, message.f64()));
        break;
      }
      default: throw std::runtime_error("unknown request " + std::to_string(static_cast<int>(type)));
    }
    return true;
  }

 private:
  struct Upload {
    detail::DecodedCall decoded;
    Bytes bytes;
  };

  struct Call {
    std::uint32_t requestId;
    bool takesPieces;  ///< A page that was bundled with an older Trimpot does not.
  };

  template <typename List>
  static std::uint32_t count(const List& list) {
    return static_cast<std::uint32_t>(list.size());
  }

  static double readValue(Reader& message) {
    const double value = message.f64();
    if (!std::isfinite(value)) throw std::runtime_error("value must be a finite number");
    return value;
  }

  std::uint32_t indexOf(ParamId id) const {
    if (const auto index = info_.findParam(id)) return *index;
    throw std::runtime_error("unknown parameter " + std::to_string(id));
  }

  const ParamInfo& readParam(Reader& message) const { return info_.params[indexOf(message.u32())]; }

  void updateWanted(std::uint32_t index) {
    streams_[index].resume(Clock::now());
    context_.setStreamWanted(index, streams_[index].isSubscribed() && webview_.isVisible());
  }

  void updateAllWanted() {
    for (std::uint32_t index = 0; index < count(streams_); ++index) updateWanted(index);
  }

  void beginGesture(ParamId id) {
    editor_.beginParamChangeGestureCallback(id);
    openGestures_.insert(id);
  }

  void endGesture(ParamId id) {
    if (openGestures_.extract(id) || !endedGestures_.extract(id)) editor_.endParamChangeGestureCallback(id);
  }

  void setValue(Reader& message, Writer& reply) {
    const ParamId id = readParam(message).id;
    submitted_.reset();
    editor_.paramChangeGestureCallback(id, readValue(message));
    if (webview_.isDestroyed()) return;
    reply.f64(submitted_ && submitted_->first == id ? submitted_->second : context_.paramValue(indexOf(id)));
  }

  std::uint32_t readCall(Reader& message) const {
    const std::uint32_t index = message.u32();
    if (index >= info_.calls.size()) throw std::runtime_error("unknown call " + std::to_string(index));
    return index;
  }

  void decodeUpload(std::uint32_t requestId, Reader& message) {
    const std::uint32_t index = readCall(message);
    Transfers& transfers = webview_.transfers();
    transfers.answerLater(
        requestId, [this, requestId, index, reader = webview_.files().argumentReader({}),
                    arguments = transfers.takeUpload(message.u32())](BackgroundJobs::Cancelled) mutable {
          reader.rest = arguments;
          Upload upload{detail::decodeCall(index, reader), std::move(arguments)};
          return [this, requestId, upload = std::move(upload)]() mutable {
            upload_ = std::move(upload);
            webview_.post(Writer(ToPage::Resolved).u32(requestId));
          };
        });
  }

  void startCall(std::uint32_t requestId, Reader& message) {
    const std::uint32_t index = readCall(message);
    const ByteView arguments = message.bytes();
    const Call call{requestId, !message.atEnd()};
    if (call.takesPieces && message.u8() != 0) {
      Upload upload = std::exchange(upload_, {});
      calls_[context_.callDecoded(index, upload.bytes, upload.decoded)] = call;
      webview_.transfers().jobs().discard(std::move(upload));
    } else if (webview_.files().isEmpty()) {
      calls_[context_.call(index, arguments)] = call;
    } else {
      const auto decoded = detail::decodeCall(index, webview_.files().argumentReader(arguments));
      calls_[context_.callDecoded(index, arguments, decoded)] = call;
    }
  }

  double textToParam(Reader& message) const {
    const std::uint32_t index = indexOf(message.u32());
    const std::string_view text = message.text();
    if (const auto value = context_.textToParam(index, text)) return *value;
    throw std::runtime_error(toJsonString(text.substr(0, 100)) + " is not a value of " +
                             info_.params[index].name);
  }

  void listPresets(Writer& reply) {
    const std::vector<PresetEntry> presets = context_.listPresets();
    reply.text(context_.currentPreset()).u32(count(presets));
    for (const PresetEntry& preset : presets) reply.text(preset.name).u8(preset.factory);
  }

  void changePresets(void (EditorContext::*change)(std::string_view), std::string_view name) {
    (context_.*change)(name);
    announcePresets();
  }

  void importPreset(Reader& message) {
    const std::string_view fileName = message.text();
    context_.importPreset(fileName, message.text());
    announcePresets();
  }

  void announcePresets() {
    if (webview_.isDestroyed()) return;
    // The new values reach the page before its promise resolves.
    presetsChanged_ = false;
    tick();
    if (!presetsChanged_) webview_.post(Writer(ToPage::PresetsChanged));
  }

  /// What a page must have been built against. `builder/generate.ts` puts it among the page's files.
  std::string_view contract() const {
    if (info_.editor == nullptr || info_.editor->resources == nullptr) return {};
    for (const Resource& file : info_.editor->resources()) {
      if (file.path == "/trimpot-contract.txt") return asText(file.data);
    }
    return {};
  }

  Writer& writeSurroundings(Writer& message) {
    const auto rgba = [](Surroundings::Color color) { return color ? *color << 8 | 0xFF : 0; };
    const auto [track, automations, mappings] = context_.surroundings();
    message.u8(context_.hasParamMenu()).text(track.name).u32(rgba(track.color)).u32(count(automations));
    for (const auto& [index, automation] : automations) {
      message.u32(info_.params[index].id).u8(static_cast<std::uint8_t>(automation.state));
      message.u32(rgba(automation.color));
    }
    message.u32(count(mappings));
    for (const auto& [index, mapping] : mappings) {
      message.u32(info_.params[index].id).text(mapping.label).text(mapping.description);
      message.u32(rgba(mapping.color));
    }
    return message;
  }

  void surroundingsChanged() override {
    if (webview_.isDestroyed()) return;
    Writer message(ToPage::Surroundings);
    webview_.post(writeSurroundings(message));
  }

  void paramChanged(std::uint32_t index, double plainValue) override {
    if (!webview_.isDestroyed()) editor_.onParamEvent(info_.params[index].id, plainValue);
  }

  void streamFrame(std::uint32_t index, std::span<const float> frame) override {
    streams_[index].offer(frame, Clock::now());
  }

  void eventSent(std::uint32_t index, ByteView detail) override {
    webview_.post(Writer(ToPage::Event).u32(index).bytes(detail));
  }

  void takeCallResult(std::uint64_t callId, Bytes&& result) override {
    const auto call = calls_.extract(callId);
    if (!call) return;
    const auto [requestId, takesPieces] = call.mapped();
    if (takesPieces) return webview_.transfers().reply(requestId, std::move(result));
    webview_.reply(requestId, Writer(ToPage::Resolved).u32(requestId).bytes(result));
  }

  void callRejected(std::uint64_t callId, std::string_view reason) override {
    if (const auto call = calls_.extract(callId)) webview_.reject(call.mapped().requestId, reason);
  }

  void stateLoaded() override {
    if (webview_.isDestroyed()) return;
    webview_.post(Writer(ToPage::UiState).text(context_.uiState()));
    webview_.post(Writer(ToPage::PresetsChanged));
    presetsChanged_ = true;
  }

  WebviewEditor& editor_;
  EditorContext& context_;
  const PluginInfo& info_;
  Webview& webview_;
  std::vector<PageStream> streams_;
  std::map<std::uint64_t, Call> calls_;
  /// The arguments that came in pieces, until the call that follows them.
  Upload upload_;
  std::optional<std::pair<ParamId, double>> submitted_;
  std::multiset<ParamId> openGestures_;
  /// Ended when the editor was hidden, so that the page's own end is no error.
  std::multiset<ParamId> endedGestures_;
  bool presetsChanged_ = false;
};

WebviewOptions WebviewEditor::defaultOptions(const EditorContext& context) {
  WebviewOptions options;
  const EditorInfo* editor = context.info().editor;
  if (!editor) return options;
  options.size = editor->size;
  options.debug = editor->debug;
  options.background = editor->background;
  options.allowedOrigins.assign(editor->allowedOrigins.begin(), editor->allowedOrigins.end());
  options.devUrl = editor->devUrl;
  options.resourceProvider = [editor](std::string_view path) -> std::optional<WebviewResource> {
    if (!editor->resources) return {};
    for (const Resource& file : editor->resources()) {
      if (file.path == path)
        return WebviewResource{std::string(file.mimeType), {file.data.begin(), file.data.end()}};
    }
    return {};
  };
  return options;
}

WebviewEditor::WebviewEditor(EditorContext& context) : WebviewEditor(context, defaultOptions(context)) {}

WebviewEditor::WebviewEditor(EditorContext& context, WebviewOptions options)
    : WebviewBase(context, std::move(options)), context_(context) {
  auto bridge = std::make_unique<PluginBridge>(*this, context, *webview_);
  bridge_ = bridge.get();
  webview_->setDelegate(std::move(bridge));
}

bool WebviewEditor::sendEvent(std::string_view name, std::string_view detailJson) {
  return webview_->postWhenOpen(
      Writer(ToPage::NamedEvent).text(name).text(detailJson.empty() ? "null" : detailJson));
}

void WebviewEditor::beginParamChangeGestureCallback(ParamId paramId) {
  bridge_->submit(ParamEdit::Kind::Begin, paramId);
}

void WebviewEditor::paramChangeGestureCallback(ParamId paramId, double plainValue) {
  bridge_->submit(ParamEdit::Kind::Value, paramId, plainValue);
}

void WebviewEditor::endParamChangeGestureCallback(ParamId paramId) {
  bridge_->submit(ParamEdit::Kind::End, paramId);
}

void WebviewEditor::onParamEvent(ParamId paramId, double plainValue) {
  webview_->post(Writer(ToPage::Param).u32(paramId).f64(plainValue));
}

std::unique_ptr<IEditor> createWebviewEditor(EditorContext& context) {
  return std::make_unique<WebviewEditor>(context);
}

}  // namespace trimpot::gui
