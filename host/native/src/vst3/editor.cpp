#include <utility>

#include "../platform.h"
#include "context.h"

namespace trimpot::host {
namespace {

sb::ViewRect toRect(Size size) {
  return {0, 0, static_cast<sb::int32>(size.width), static_cast<sb::int32>(size.height)};
}

Size toSize(const sb::ViewRect& rect) {
  return {static_cast<std::uint32_t>(rect.getWidth()), static_cast<std::uint32_t>(rect.getHeight())};
}

class Frame final : public Object<sb::IPlugFrame> {
 public:
  Frame(Editor& editor, sb::FUnknown* runLoop, RequestLog& log)
      : editor_(editor), runLoop_(runLoop), log_(log) {}

  sb::tresult PLUGIN_API queryInterface(const sb::TUID iid, void** object) override {
    if (runLoop_ && isRunLoopId(iid)) return runLoop_->queryInterface(iid, object);
    return Object::queryInterface(iid, object);
  }

  sb::tresult PLUGIN_API resizeView(sb::IPlugView* view, sb::ViewRect* rect) override {
    if (!view || !rect || !log_.requireMainThread("resizeView")) return sb::kInvalidArgument;
    const Size size = toSize(*rect);
    log_.add("resize", std::to_string(size.width) + "x" + std::to_string(size.height));
    const std::optional<Size> granted = editor_.onResizeRequest ? editor_.onResizeRequest(size) : size;
    if (!granted) return sb::kResultFalse;
    // The specification lets a host leave out `onSize` for a size that the view has already.
    if (editor_.confirmsResize && editor_.size() != *granted) editor_.setSize(*granted);
    return sb::kResultOk;
  }

 private:
  void* find(const sb::TUID iid) override { return offer<sb::IPlugFrame>(iid, sb::IPlugFrame_iid); }

  Editor& editor_;
  sb::FUnknown* runLoop_;
  RequestLog& log_;
};

class Menu final : public Object<vst::IContextMenu> {
 public:
  Menu(std::function<void(MenuRequest)> show, vst::ParamID id) : show_(std::move(show)), id_(id) {}

  sb::int32 PLUGIN_API getItemCount() override { return 0; }
  sb::tresult PLUGIN_API getItem(sb::int32, Item&, vst::IContextMenuTarget**) override {
    return sb::kResultFalse;
  }
  sb::tresult PLUGIN_API addItem(const Item&, vst::IContextMenuTarget*) override { return sb::kResultFalse; }
  sb::tresult PLUGIN_API removeItem(const Item&, vst::IContextMenuTarget*) override {
    return sb::kResultFalse;
  }
  sb::tresult PLUGIN_API popup(sb::UCoord x, sb::UCoord y) override {
    show_({id_, x, y});
    return sb::kResultOk;
  }

 private:
  void* find(const sb::TUID iid) override { return offer<vst::IContextMenu>(iid, vst::IContextMenu_iid); }
  void lastReleased() override { delete this; }

  std::function<void(MenuRequest)> show_;
  vst::ParamID id_;
};

class Vst3Editor final : public Editor {
 public:
  Vst3Editor(Owned<sb::IPlugView> view, sb::FUnknown* runLoop, RequestLog& log, Vst3Menus& menus,
             bool bareHost)
      : frame_(*this, runLoop, log), view_(std::move(view)), menus_(menus) {
    view_->setFrame(bareHost ? nullptr : &frame_);
  }
  ~Vst3Editor() override {
    Vst3Editor::detach();
    view_->setFrame(nullptr);
  }

  bool attach(std::uintptr_t parent) override {
    attached_ = view_->attached(reinterpret_cast<void*>(parent), platform::vst3WindowType) == sb::kResultOk;
    if (!attached_) return false;
    menus_.editor = this;
    menus_.editorView = view_.get();
    return true;
  }
  void detach() override {
    if (menus_.editor == this) menus_.editor = nullptr;
    if (std::exchange(attached_, false)) view_->removed();
  }
  void setHasFrame(bool hasFrame) override { view_->setFrame(hasFrame ? &frame_ : nullptr); }
  // A view shows for as long as it is attached.
  void show() override {}
  void hide() override {}

  bool setScale(double scale) override {
    const auto support =
        query<sb::IPlugViewContentScaleSupport>(view_.get(), sb::IPlugViewContentScaleSupport_iid);
    return support && support->setContentScaleFactor(static_cast<float>(scale)) == sb::kResultOk;
  }
  void setFocus(bool focused) override { view_->onFocus(focused); }

  Size size() override {
    sb::ViewRect rect;
    return view_->getSize(&rect) == sb::kResultOk ? toSize(rect) : Size{};
  }
  bool canResize() override { return view_->canResize() == sb::kResultTrue; }
  Size adjustSize(Size wanted) override {
    sb::ViewRect rect = toRect(wanted);
    return view_->checkSizeConstraint(&rect) == sb::kResultTrue ? toSize(rect) : size();
  }
  bool setSize(Size size) override {
    sb::ViewRect rect = toRect(size);
    return view_->onSize(&rect) == sb::kResultOk;
  }

 private:
  Frame frame_;
  Owned<sb::IPlugView> view_;
  Vst3Menus& menus_;
  bool attached_ = false;
};

}  // namespace

vst::IContextMenu* Vst3Menus::createContextMenu(sb::IPlugView* view, const vst::ParamID* id) {
  return hasMenus() && view == editorView && id ? new Menu(editor->onMenuRequest, *id) : nullptr;
}

std::unique_ptr<Editor> createVst3Editor(vst::IEditController& controller, sb::FUnknown* runLoop,
                                         RequestLog& log, Vst3Menus& menus, bool bareHost) {
  Owned<sb::IPlugView> view(controller.createView(vst::ViewType::kEditor));
  if (!view || view->isPlatformTypeSupported(platform::vst3WindowType) != sb::kResultTrue) return nullptr;
  return std::make_unique<Vst3Editor>(std::move(view), runLoop, log, menus, bareHost);
}

}  // namespace trimpot::host
