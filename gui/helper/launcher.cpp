// The program that the plugin starts. It needs only libc, so it runs where WebKitGTK is missing and can
// say so. It becomes three processes:
//
//   launcher    exits at once, so that the host has no child to collect after unloading the plugin
//   supervisor  when the socket closes or the helper dies, kills and collects the helper's whole group,
//               be it hung or stopped
//   helper      loads the module that holds the webview

#include <dirent.h>
#include <dlfcn.h>
#include <fcntl.h>
#include <glob.h>
#include <poll.h>
#include <sys/prctl.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <sys/un.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <csignal>
#include <cstdio>
#include <cstdlib>
#include <cstring>

#include "../src/linux/helper_protocol.h"

namespace trimpot::gui {
namespace {

/// An audio device that the host left inheritable would stay busy for as long as we run.
void closeHostDescriptors() {
  if (DIR* folder = opendir("/proc/self/fd")) {
    while (const dirent* entry = readdir(folder)) {
      const int fd = std::atoi(entry->d_name);
      if (fd > helperFd && fd != dirfd(folder)) close(fd);
    }
    closedir(folder);
  }
  fcntl(socketFd, F_SETFD, FD_CLOEXEC);
  fcntl(helperFd, F_SETFD, FD_CLOEXEC);
  const int nothing = open("/dev/null", O_RDWR);
  dup2(nothing, STDIN_FILENO);
  if (fcntl(STDERR_FILENO, F_GETFD) < 0) dup2(nothing, STDERR_FILENO);
  // Standard output may be a channel of the host's.
  dup2(STDERR_FILENO, STDOUT_FILENO);
  if (nothing > helperFd) close(nothing);
}

void reportMissingWebKit(const char* cause) {
  constexpr std::size_t headerBytes = 9;
  std::array<char, 1024> message{};
  char* text = message.data() + headerBytes;
  std::snprintf(text, message.size() - headerBytes,
                "This editor needs WebKitGTK 2.40 or later. Install the package:\n\n"
                "  libwebkit2gtk-4.1-0   Debian, Ubuntu\n"
                "  webkit2gtk4.1         Fedora\n"
                "  webkit2gtk-4.1        Arch\n\n(%s)",
                cause);
  const auto textBytes = static_cast<std::uint32_t>(std::strlen(text));
  const std::uint32_t length = textBytes + 5;
  std::memcpy(message.data(), &length, 4);
  message[4] = static_cast<char>(FromHelper::Failed);
  std::memcpy(&message[5], &textBytes, 4);
  send(socketFd, message.data(), headerBytes + textBytes, MSG_NOSIGNAL);
}

/// WebKit aborts if it cannot make its sandbox, as where Ubuntu or a container forbids user namespaces. So
/// this tries one first, while the module loads.
pid_t trySandbox() {
  const pid_t trial = fork();
  if (trial != 0) return trial;
  dup2(STDIN_FILENO, STDERR_FILENO);
  execlp("bwrap", "bwrap", "--unshare-pid", "--unshare-net", "--unshare-uts", "--ro-bind", "/", "/", "--proc",
         "/proc", "--dev", "/dev", "true", nullptr);
  _exit(1);
}

int runHelper(pid_t supervisor) {
  setpgid(0, 0);
  prctl(PR_SET_NAME, "trimpot-webview");
  prctl(PR_SET_PDEATHSIG, SIGKILL);
  if (getppid() != supervisor) return 1;
  const pid_t trial = trySandbox();
  std::array<char, 32> path{};
  std::snprintf(path.data(), path.size(), "/proc/self/fd/%d", helperFd);
  void* module = dlopen(path.data(), RTLD_LAZY | RTLD_GLOBAL);
  void* entry = module ? dlsym(module, "trimpotHelperMain") : nullptr;
  int status = 1;
  if (entry && trial > 0) waitpid(trial, &status, 0);
  if (entry) return reinterpret_cast<int (*)(bool)>(entry)(status == 0);
  reportMissingWebKit(dlerror());
  return 1;
}

template <class Visit>
void forEachFile(const char* pattern, const Visit& visit) {
  glob_t found{};
  glob(pattern, 0, nullptr, &found);
  for (std::size_t i = 0; i < found.gl_pathc; ++i) visit(found.gl_pathv[i]);
  globfree(&found);
}

void removeIfDeadSocket(const char* path) {
  struct stat facts {};
  if (stat(path, &facts) != 0 || !S_ISSOCK(facts.st_mode)) return;
  sockaddr_un address{AF_UNIX, {}};
  std::snprintf(address.sun_path, sizeof address.sun_path, "%s", path);
  const int client = socket(AF_UNIX, SOCK_STREAM | SOCK_NONBLOCK, 0);
  if (connect(client, reinterpret_cast<sockaddr*>(&address), sizeof address) != 0 && errno == ECONNREFUSED)
    unlink(path);
  close(client);
}

/// Each sandbox leaves a folder and its D-Bus proxy's sockets in what GLib takes for the runtime folder.
void removeSandboxRecords(pid_t helper) {
  const char* base = std::getenv("XDG_RUNTIME_DIR");
  if (!base) base = std::getenv("XDG_CACHE_HOME");
  const char* home = std::getenv("HOME");
  if (base ? chdir(base) != 0 : !home || chdir(home) != 0 || chdir(".cache") != 0) return;
  forEachFile("webkitgtk/*-proxy-*", removeIfDeadSocket);
  for (const char* inside : {"/bwrapinfo.json", ""}) {
    std::array<char, 64> pattern{};
    std::snprintf(pattern.data(), pattern.size(), ".flatpak/webkit-%d-*%s", helper, inside);
    forEachFile(pattern.data(), [](const char* path) { std::remove(path); });
  }
}

int supervise() {
  prctl(PR_SET_NAME, "trimpot-editor");
  prctl(PR_SET_CHILD_SUBREAPER, 1);
  std::array<int, 2> alive{};
  if (pipe2(alive.data(), O_CLOEXEC) != 0) return 1;
  const pid_t supervisor = getpid();
  const pid_t helper = fork();
  if (helper < 0) return 1;
  if (helper == 0) return runHelper(supervisor);
  setpgid(helper, helper);
  close(alive[1]);

  std::array<pollfd, 2> ends{{{socketFd, POLLRDHUP, 0}, {alive[0], POLLIN, 0}}};
  while (poll(ends.data(), ends.size(), -1) < 0 && errno == EINTR) {
  }
  kill(-helper, SIGKILL);
  while (waitpid(-helper, nullptr, 0) > 0 || errno == EINTR) {
  }
  removeSandboxRecords(helper);
  return 0;
}

}  // namespace
}  // namespace trimpot::gui

int main() {
  trimpot::gui::closeHostDescriptors();
  _exit(fork() == 0 ? trimpot::gui::supervise() : 0);
}
