#pragma once

#include "instance.h"

namespace trimpot::vst3 {

/// The editor exists only while the view is attached, since hosts make views just to ask their size.
/// [main-thread]
class View final : public Object<sb::IPlugView, sb::IPlugViewContentScaleSupport> {
 public:
  /// Keeps `owner`, which holds `instance`, alive: some hosts release the plugin before its view.
  View(Instance& instance, sb::FUnknown& owner) : owner_(&owner), instance_(instance) {}
  ~View() override { View::removed(); }

  tresult PLUGIN_API isPlatformTypeSupported(sb::FIDString type) override;
  tresult PLUGIN_API attached(void* parent, sb::FIDString type) override;
  tresult PLUGIN_API removed() override;
  tresult PLUGIN_API onWheel(float /*distance*/) override { return kResultFalse; }
  tresult PLUGIN_API onKeyDown(sb::char16 /*key*/, int16 /*code*/, int16 /*modifiers*/) override {
    return kResultFalse;
  }
  tresult PLUGIN_API onKeyUp(sb::char16 /*key*/, int16 /*code*/, int16 /*modifiers*/) override {
    return kResultFalse;
  }
  tresult PLUGIN_API getSize(sb::ViewRect* rect) override;
  tresult PLUGIN_API onSize(sb::ViewRect* rect) override;
  tresult PLUGIN_API onFocus(sb::TBool focused) override;
  tresult PLUGIN_API setFrame(sb::IPlugFrame* frame) override;
  tresult PLUGIN_API canResize() override { return resultOf(pluginInfo().editor->resizable); }
  tresult PLUGIN_API checkSizeConstraint(sb::ViewRect* rect) override;
  tresult PLUGIN_API setContentScaleFactor(ScaleFactor scale) override;

 private:
  void* findInterface(const sb::TUID iid) noexcept override;
  /// Null unless the editor is open in this view.
  EditorSession* session() const noexcept;
  /// The host's, or else the system's. That is read only when needed: a host with no display may make a view
  /// too.
  double scale();
  /// The size that the editor would open at.
  Size openingSize();
  void askBeforeAttached(Size before);
  void useFrame();
  void leaveFrame();

  Ref<sb::FUnknown> owner_;
  Instance& instance_;
  Ref<sb::IPlugFrame> frame_;
  const double formerScale_ = instance_.viewScale.value_or(1);
  std::optional<double> scale_ = instance_.viewScale;
  /// The size that the host last read or set while the view was not attached.
  std::optional<Size> hostSize_;
  bool asking_ = false;
  bool borrowedLoop_ = false;
};

}  // namespace trimpot::vst3
