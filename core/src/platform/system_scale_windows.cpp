#include <windows.h>

#include <algorithm>

#include "system_scale.h"

namespace trimpot::platform {

/// Both calls give 96 to a window or a thread that is not aware of DPI, which Windows stretches itself.
double systemScale(std::uintptr_t parent) noexcept {
  const UINT ofParent = parent != 0 ? GetDpiForWindow(reinterpret_cast<HWND>(parent)) : 0;
  return std::clamp((ofParent != 0 ? ofParent : GetDpiForSystem()) / 96.0, 1.0, 8.0);
}

}  // namespace trimpot::platform
