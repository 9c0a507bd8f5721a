#pragma once

#include <trimpot/host/editor.h>

#include "object.h"

namespace trimpot::host {

/// The part of a component handler that makes menus, which have no items. [main-thread]
class Vst3Menus : public vst::IComponentHandler3 {
 public:
  vst::IContextMenu* PLUGIN_API createContextMenu(sb::IPlugView* view, const vst::ParamID* id) override;
  bool hasMenus() const { return editor && editor->onMenuRequest; }

  /// The editor that was attached last, while it is.
  Editor* editor = nullptr;
  sb::IPlugView* editorView = nullptr;

 protected:
  ~Vst3Menus() = default;
};

}  // namespace trimpot::host
