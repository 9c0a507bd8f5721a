#include <dlfcn.h>
#include <fcntl.h>
#include <pthread.h>
#include <semaphore.h>
#include <sys/stat.h>
#include <unistd.h>

#include <atomic>
#include <cerrno>
#include <cstdlib>
#include <system_error>

#include "../main_loop.h"
#include "platform.h"

namespace trimpot::platform {
namespace {

std::atomic<std::uint32_t> forks{0};
std::mutex acrossForks;

// The C library drops these handlers when the plugin is unloaded.
[[gnu::constructor]] void watchForks() {
  pthread_atfork([] { acrossForks.lock(); }, [] { acrossForks.unlock(); },
                 [] {
                   ++forks;
                   acrossForks.unlock();
                 });
}

}  // namespace

std::uint32_t forkCount() noexcept { return forks.load(std::memory_order_relaxed); }

std::mutex& forkMutex() noexcept { return acrossForks; }

const char* const clapWindowApi = "x11";
const char* const vst3WindowType = "X11EmbedWindowID";

Semaphore::Semaphore() : handle_(new sem_t) { sem_init(static_cast<sem_t*>(handle_), 0, 0); }

Semaphore::~Semaphore() {
  sem_destroy(static_cast<sem_t*>(handle_));
  delete static_cast<sem_t*>(handle_);
}

void Semaphore::post() noexcept { sem_post(static_cast<sem_t*>(handle_)); }

void Semaphore::wait() noexcept {
  while (sem_wait(static_cast<sem_t*>(handle_)) != 0 && errno == EINTR) {
  }
}

std::filesystem::path userDataFolder() {
  if (const char* data = std::getenv("XDG_DATA_HOME"); data != nullptr && *data == '/') return data;
  if (const char* home = std::getenv("HOME"); home != nullptr && *home == '/') {
    return std::filesystem::path(home) / ".local/share";
  }
  throw std::runtime_error("Neither XDG_DATA_HOME nor HOME is set");
}

std::filesystem::path vst3PresetFolder() {
  const char* home = std::getenv("HOME");
  if (home == nullptr || *home != '/') throw std::runtime_error("HOME is not set");
  return std::filesystem::path(home) / ".vst3/presets";
}

void writeFileAtomically(const std::filesystem::path& path, std::string_view content) {
  // Not `mkstemp`, whose files nobody else may read, whatever the user's umask says.
  // Nor `std::random_device`, which would need glibc 2.36.
  std::uint64_t random = 0;
  if (getentropy(&random, sizeof random) != 0)
    throw std::system_error(errno, std::generic_category(), "Cannot write " + path.string());
  const auto temporary = path.parent_path() / (".saving-" + std::to_string(random));
  const int fd = open(temporary.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
  if (fd < 0) throw std::system_error(errno, std::generic_category(), "Cannot write " + path.string());
  if (struct stat old{}; stat(path.c_str(), &old) == 0) fchmod(fd, old.st_mode & 0777);
  int error = 0;
  while (!content.empty() && error == 0) {
    const ssize_t written = write(fd, content.data(), content.size());
    if (written >= 0) content.remove_prefix(static_cast<std::size_t>(written));
    if (written < 0 && errno != EINTR) error = errno;
  }
  if (error == 0 && fsync(fd) != 0) error = errno;
  if (close(fd) != 0 && error == 0) error = errno;
  if (error == 0 && rename(temporary.c_str(), path.c_str()) != 0) error = errno;
  if (error == 0) return;
  unlink(temporary.c_str());
  throw std::system_error(error, std::generic_category(), "Cannot write " + path.string());
}

void keepBinaryLoaded() noexcept {
  if (Dl_info self{}; dladdr(&forks, &self) != 0)
    dlopen(self.dli_fname, RTLD_LAZY | RTLD_NOLOAD | RTLD_NODELETE);
}

std::unique_ptr<HostLoop> createSystemLoop(MainLoop& /*loop*/) { return nullptr; }

}  // namespace trimpot::platform
