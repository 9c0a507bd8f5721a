#pragma once

#include <chrono>
#include <deque>
#include <map>

#include "../engine_link.h"

namespace trimpot {

class Runtime;

/// One open editor, and the context that it works through. A host may close the editor from inside any call
/// to it, so a function that goes on after one holds a reference to the session. [main-thread]
class EditorSession final : public EditorContext, public std::enable_shared_from_this<EditorSession> {
 public:
  /// Throws if the engine gives no editor.
  EditorSession(Runtime& runtime, bool pageHosted, double scale);
  ~EditorSession() override { close(); }
  /// Destroys the editor, and ends its gestures.
  void close() noexcept;

  // For adapters. Sizes are in the window system's pixels.
  IEditor& editor() const noexcept { return *editor_; }
  Size size() const noexcept { return size_; }
  Size constrain(Size size) const noexcept;
  /// The host has read this size, and so may have made its window by it.
  Size noteHostSize(Size size) noexcept { return hostSize_.emplace(size); }
  /// Asks the host for the editor's size, if that has changed since the host read or set it.
  void offerSize();
  bool setParent(NativeWindow parent);
  /// The editor fills whatever the host gives it, but remembers only a size that the config allows.
  void setSize(Size size);
  /// False for a scale that makes no sense. In a window, the size follows only if the host agrees, or if it
  /// takes no requests and so has to read the size.
  bool setScale(double scale, bool hostTakesRequests);
  /// Whether a gesture is open.
  bool isHolding(std::uint32_t index) const {
    return touched_.contains(index) && touched_.at(index).gestures > 0;
  }

  const PluginInfo& info() const override { return link_.info; }
  RunLoop& runLoop() override { return link_.loop; }
  double paramValue(std::uint32_t index) const override;
  std::string paramToText(std::uint32_t index, double plainValue) const override;
  std::optional<double> textToParam(std::uint32_t index, std::string_view text) const override;
  void submit(ParamEdit edit) override;
  void endGestures() override;
  void poll(EditorListener& listener) override;
  void setStreamWanted(std::uint32_t index, bool wanted) override;
  std::uint64_t call(std::uint32_t index, std::span<const unsigned char> args) override;
  std::uint64_t callDecoded(std::uint32_t index, std::span<const unsigned char> args,
                            const detail::DecodedCall& call) override;
  std::string uiState() const override;
  void setUiState(std::string text) override;
  bool requestResize(Size size) override;
  Surroundings surroundings() override;
  bool hasParamMenu() override;
  bool showParamMenu(std::uint32_t index, double x, double y) override;
  std::vector<PresetEntry> listPresets() override;
  std::string currentPreset() const override;
  void loadPreset(std::string_view name) override;
  void savePreset(std::string_view name) override;
  void deletePreset(std::string_view name) override;
  std::string exportPreset() override;
  void importPreset(std::string_view fileName, std::string_view content) override;
  bool isPageHosted() const override { return pageHosted_; }
  bool sendToHostedPage(std::span<const unsigned char> message) override;

 private:
  using Clock = std::chrono::steady_clock;

  /// A parameter that the editor holds, or has just let go of. Hosts send edits back, some of them late,
  /// and a control must not jump back for that.
  struct Touched {
    int gestures = 0;
    double shown = 0;
    std::deque<std::pair<Clock::time_point, double>> sent;
  };

  const ParamInfo& paramAt(std::uint32_t index) const;
  bool askForSize(Size wanted);
  void changePreset(const std::function<void()>& load);
  void pollParams(EditorListener& listener, bool all);
  void reportParam(EditorListener& listener, std::uint32_t index);
  void releaseTouched(EditorListener& listener);

  Runtime& runtime_;
  detail::EngineLink& link_;
  bool pageHosted_;
  double scale_;
  Size size_;
  std::optional<Size> hostSize_;
  bool attached_ = false;
  bool closed_ = false;
  std::uint32_t hostResizes_ = 0;
  std::uint32_t stateGeneration_;
  /// Until then, blocks have just brought values, of which the host's word to the controller is a late copy.
  Clock::time_point automatedUntil_;
  std::map<std::uint32_t, Touched> touched_;
  /// From a request for the host's menu until the host returns from showing it.
  std::unique_ptr<Subscription> menuTimer_;
  std::unique_ptr<IEditor> editor_;
};

}  // namespace trimpot
