#pragma once

// What the runtime needs from the operating system. CMake picks the file that defines it.

#include <cstdint>
#include <filesystem>
#include <memory>
#include <mutex>
#include <string_view>

namespace trimpot {
class HostLoop;
class MainLoop;
}  // namespace trimpot

namespace trimpot::platform {

/// The window system's name in CLAP and in VST3.
extern const char* const clapWindowApi;
extern const char* const vst3WindowType;

/// `std::counting_semaphore` may take a lock to post, and loses wake-ups in GCC 12.
class Semaphore {
 public:
  Semaphore();
  ~Semaphore();
  Semaphore(const Semaphore&) = delete;
  Semaphore& operator=(const Semaphore&) = delete;

  /// Never blocks. [any-thread]
  void post() noexcept;
  /// [non-audio-thread]
  void wait() noexcept;

 private:
  void* handle_;
};

/// How many forks lie between this process and the one that loaded the plugin. [any-thread]
std::uint32_t forkCount() noexcept;
/// Never held across a fork, so a child finds whole what it guards. Hold it only briefly. [non-audio-thread]
std::mutex& forkMutex() noexcept;

/// The user's folder for application data. Throws if there is none. [non-audio-thread]
std::filesystem::path userDataFolder();
/// Where VST3 hosts look for the presets that were put there for this user. Throws if there is no such
/// folder. [non-audio-thread]
std::filesystem::path vst3PresetFolder();

/// Leaves the old file or the new one, whatever happens. Throws with the cause. [non-audio-thread]
void writeFileAtomically(const std::filesystem::path& path, std::string_view content);

/// Keeps this binary in memory until the process ends, for a thread that cannot be waited for.
/// [non-audio-thread]
void keepBinaryLoaded() noexcept;

/// A timer that needs nothing from the host, or null where the system has no shared event loop.
/// [main-thread]
std::unique_ptr<HostLoop> createSystemLoop(MainLoop& loop);

}  // namespace trimpot::platform
