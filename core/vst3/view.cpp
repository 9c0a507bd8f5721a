#include "view.h"

#include "../src/editor/editor_sizing.h"
#include "../src/guarded.h"
#include "../src/platform/platform.h"
#include "../src/platform/system_scale.h"

namespace trimpot::vst3 {
namespace {

Size sizeOf(const sb::ViewRect& rect) {
  const auto side = [](std::int64_t from, std::int64_t to) {
    return static_cast<std::uint32_t>(std::max<std::int64_t>(to - from, 0));
  };
  return {side(rect.left, rect.right), side(rect.top, rect.bottom)};
}

sb::ViewRect rectOf(Size size) {
  return {0, 0, static_cast<int32>(size.width), static_cast<int32>(size.height)};
}

template <class Work>
tresult inEditor(const Work& work) {
  return resultOf(guarded("the editor failed", work));
}

}  // namespace

void* View::findInterface(const sb::TUID iid) noexcept {
  if (sameId(iid, sb::IPlugViewContentScaleSupport_iid))
    return static_cast<IPlugViewContentScaleSupport*>(this);
  return sameId(iid, sb::IPlugView_iid) || sameId(iid, sb::FUnknown_iid) ? static_cast<IPlugView*>(this)
                                                                         : nullptr;
}

EditorSession* View::session() const noexcept {
  return instance_.view == this ? instance_.runtime.editor() : nullptr;
}

double View::scale() { return scale_ ? *scale_ : scale_.emplace(platform::systemScale()); }

Size View::openingSize() { return scaled(instance_.runtime.editorSize(), scale()); }

/// A host that made its window before it set the scale never reads the size again. If it cannot be asked yet,
/// or refuses, it is asked once more when it attaches the view.
void View::askBeforeAttached(Size before) {
  if (!hostSize_) hostSize_ = before;
  const auto frame = frame_;
  if (!frame || asking_ || hostSize_ == openingSize()) return;
  sb::ViewRect rect = rectOf(openingSize());
  asking_ = true;
  frame->resizeView(this, &rect);
  asking_ = false;
}

void View::useFrame() {
  instance_.frame = frame_;
  borrowedLoop_ = instance_.borrowLoop(frame_.get());
}

void View::leaveFrame() {
  if (std::exchange(borrowedLoop_, false)) instance_.runtime.link().loop.bind(nullptr);
  instance_.frame = {};
}

tresult PLUGIN_API View::isPlatformTypeSupported(sb::FIDString type) {
  return resultOf(type != nullptr && std::string_view(type) == platform::vst3WindowType);
}

tresult PLUGIN_API View::attached(void* parent, sb::FIDString type) {
  if (parent == nullptr || isPlatformTypeSupported(type) != kResultOk) return kResultFalse;
  const Ref<View> self(this);
  // Audition and Premiere open a new view before they remove the old one. The editor moves to the newest.
  if (const Ref<sb::IPlugView> old(instance_.view); old) old->removed();
  instance_.view = this;
  bool embedded = false;
  inEditor([&] {
    useFrame();
    if (!instance_.viewScale) scale_ = platform::systemScale(reinterpret_cast<NativeWindow>(parent));
    if (!instance_.runtime.openEditor(false, scale())) return;
    if (const auto size = std::exchange(hostSize_, {})) session()->noteHostSize(*size);
    embedded = session()->setParent(reinterpret_cast<NativeWindow>(parent));
  });
  if (!embedded) removed();
  return resultOf(embedded);
}

tresult PLUGIN_API View::removed() {
  if (instance_.view != this) return kResultOk;
  instance_.runtime.closeEditor();
  instance_.view = nullptr;
  return inEditor([&] { leaveFrame(); });
}

tresult PLUGIN_API View::setFrame(sb::IPlugFrame* frame) {
  frame_ = Ref(frame);
  if (instance_.view != this) return kResultOk;
  return inEditor([&] {
    leaveFrame();
    useFrame();
    if (session() != nullptr && frame_) session()->offerSize();
  });
}

tresult PLUGIN_API View::getSize(sb::ViewRect* rect) {
  if (rect == nullptr) return kInvalidArgument;
  return inEditor([&] {
    if (session() != nullptr) {
      *rect = rectOf(session()->noteHostSize(session()->size()));
    } else {
      // Inside `resizeView`, the size is the old one until `onSize`.
      *rect = rectOf(asking_ && hostSize_ ? *hostSize_ : hostSize_.emplace(openingSize()));
    }
  });
}

tresult PLUGIN_API View::onSize(sb::ViewRect* rect) {
  if (rect == nullptr) return kInvalidArgument;
  const Size size = sizeOf(*rect);
  if (size.width == 0 || size.height == 0) return kResultFalse;
  return inEditor([&] {
    Runtime& runtime = instance_.runtime;
    // Cubase gives a new view a scale of 1 at first, and meanwhile the last window's size. Read at that
    // scale, the editor would grow with each reopening.
    const bool isLastWindow = scale() == 1 && size == scaled(runtime.editorSize(), formerScale_);
    if (session() != nullptr) {
      session()->setSize(size);
    } else if (std::exchange(hostSize_, size) != size) {
      // The size that the host has already is no choice of the user's, and may be from before the scale.
      runtime.rememberEditorSize(size, scale());
    }
    if (isLastWindow && formerScale_ != 1) runtime.rememberEditorSize(size, formerScale_);
  });
}

tresult PLUGIN_API View::checkSizeConstraint(sb::ViewRect* rect) {
  if (rect == nullptr) return kInvalidArgument;
  const Size size = constrained(*pluginInfo().editor, sizeOf(*rect), scale());
  rect->right = static_cast<int32>(static_cast<uint32>(rect->left) + size.width);
  rect->bottom = static_cast<int32>(static_cast<uint32>(rect->top) + size.height);
  return kResultOk;
}

tresult PLUGIN_API View::onFocus(sb::TBool focused) {
  return inEditor([&] {
    if (session() != nullptr) session()->editor().setFocus(focused != 0);
  });
}

tresult PLUGIN_API View::setContentScaleFactor(ScaleFactor scale) {
  if (!isSaneScale(scale)) return kResultFalse;
  const Ref<View> self(this);
  return inEditor([&] {
    const Size before = openingSize();
    instance_.viewScale = scale_ = scale;
    if (session() == nullptr) return askBeforeAttached(before);
    session()->setScale(scale, static_cast<bool>(frame_));
  });
}

}  // namespace trimpot::vst3
