#pragma once

#include <cstdint>

namespace trimpot::platform {

/// The scale for an editor whose host sets none, from 1 to 8. `parent` is the host's window, or 0 while there
/// is none yet. It is 1 where there is no display. [main-thread]
double systemScale(std::uintptr_t parent = 0) noexcept;

}  // namespace trimpot::platform
