// A host with real windows and a real audio thread, driven by `tests/gui/host.ts`: a JSON command on each
// line of standard input, and a line of JSON in reply.

#include <X11/Xlib.h>
#include <dlfcn.h>
#include <poll.h>
#include <unistd.h>

#include <algorithm>
#include <clocale>
#include <cmath>
#include <csignal>
#include <deque>
#include <iostream>
#include <nlohmann/json.hpp>
#include <set>

#include "editor_window.h"
#include "player.h"

/// The linker puts this between the run loop and `poll`, to play a host whose descriptor watch never fires.
// NOLINTNEXTLINE(bugprone-reserved-identifier): the linker's name for it
extern "C" int __wrap_poll(pollfd* entries, nfds_t count, int timeoutMs) {
  static const bool deaf = std::getenv("HOST_IGNORES_DESCRIPTORS") != nullptr;
  const timespec timeout{timeoutMs / 1000, timeoutMs % 1000 * 1'000'000L};
  return ppoll(entries, deaf ? 0 : count, &timeout, nullptr);
}

namespace trimpot::host {
namespace {

using nlohmann::json;
using Clock = std::chrono::steady_clock;

double nowMs() { return std::chrono::duration<double, std::milli>(Clock::now().time_since_epoch()).count(); }

int xErrors = 0;
int countXError(Display*, XErrorEvent*) { return ++xErrors; }

json toJson(Size size) { return {{"width", size.width}, {"height", size.height}}; }
Size toSize(const json& size) { return {size.at("width"), size.at("height")}; }

/// The windows inside `window`, as the X server has them at this moment.
json childrenOf(Display* display, Window window) {
  Window root = 0;
  Window parent = 0;
  Window* children = nullptr;
  unsigned count = 0;
  XQueryTree(display, window, &root, &parent, &children, &count);
  json list = json::array();
  for (const Window child : std::span(children, count)) {
    XWindowAttributes attributes{};
    XGetWindowAttributes(display, child, &attributes);
    list.push_back({{"width", attributes.width},
                    {"height", attributes.height},
                    {"mapped", attributes.map_state != IsUnmapped}});
  }
  XFree(children);
  return list;
}

class Instance {
 public:
  Instance(const json& args, RunLoop& loop)
      : loop_(loop),
        plugin_(loadPlugin(args.at("path"), loop, {.bareHost = args.value("bareHost", false)})),
        player_(*plugin_, loop, TestSignal(args.value("signal", "sine")),
                [this](auto block) { hear(block); }) {}

  void idle() {
    for (const Event& edit : player_.takeEdits()) {
      const bool isValue = edit.type == Event::Type::Param;
      const char* type = isValue ? "value" : edit.type == Event::Type::GestureBegin ? "begin" : "end";
      edits_.push_back({{"type", type}, {"id", edit.paramId}, {"value", edit.value}});
      if (isValue && echoMs_ > 0) echoes_.emplace_back(nowMs() + echoMs_, edit);
    }
    for (; !echoes_.empty() && echoes_.front().first <= nowMs(); echoes_.pop_front()) {
      player_.setParam(echoes_.front().second.paramId, echoes_.front().second.value);
    }
  }

  json run(const std::string& command, const json& args) {
    if (command == "open") return open(args);
    if (command == "edits") return std::exchange(edits_, json::array());
    if (command == "keys") return std::exchange(keys_, json::array());
    if (command == "value") return plugin_->paramValue(args.at("id"));
    if (command == "audio") return audio();
    if (command == "save") return plugin_->saveState();
    if (command == "requests") return requests();
    if (command == "echoesLeft") {
      return std::ranges::count(echoes_, args.at("id").get<std::uint32_t>(),
                                [](const auto& echo) { return echo.second.paramId; });
    }
    if (command == "close") {
      window_.reset();
    } else if (command == "automate") {
      player_.setParam(args.at("id"), args.at("value"));
    } else if (command == "echo") {
      echoMs_ = args.at("ms");
    } else if (command == "restore") {
      plugin_->loadState(args.at("state").get<std::vector<std::uint8_t>>());
    } else {
      if (!window_) throw std::runtime_error("no editor is open");
      return runInWindow(command, args);
    }
    return nullptr;
  }

 private:
  json open(const json& args) {
    const double scale = args.value("scale", 1.0);
    window_ =
        std::make_unique<EditorWindow>(*plugin_, loop_,
                                       WindowOptions{.scale = scale > 0 ? std::optional(scale) : std::nullopt,
                                                     .callShow = args.value("show", true)});
    window_->onKey = [this](const char* key, bool down) {
      keys_.push_back(std::string(key) + (down ? " down" : " up"));
    };
    // A window manager chooses where a window first goes, but lets it move.
    if (args.contains("x")) XMoveWindow(window_->display(), window_->topLevel(), args.at("x"), args.at("y"));
    return childrenOf(window_->display(), window_->parent());
  }

  json runInWindow(const std::string& command, const json& args) {
    Editor& editor = window_->editor();
    if (command == "resize") {
      const Size size = editor.adjustSize(toSize(args));
      window_->resize(size);
      editor.setSize(size);
    } else if (command == "limitResize") {
      editor.onResizeRequest = [this, args](Size wanted) -> std::optional<Size> {
        if (!args.contains("width")) return {};
        const Size granted{std::min(wanted.width, toSize(args).width),
                           std::min(wanted.height, toSize(args).height)};
        window_->resize(granted);
        return granted;
      };
    } else if (command == "scale") {
      editor.setScale(args.at("scale"));
    } else if (command == "focus") {
      editor.setFocus(true);
    } else if (command == "takeFocus") {
      XSetInputFocus(window_->display(), window_->topLevel(), RevertToParent, CurrentTime);
    } else if (command == "setVisible") {
      const bool visible = args.at("visible");
      (visible ? XMapWindow : XUnmapWindow)(window_->display(), window_->topLevel());
      visible ? editor.show() : editor.hide();
    } else if (command == "destroyParent") {
      XDestroyWindow(window_->display(), window_->parent());
    } else if (command == "setEditorSize") {
      editor.setSize(toSize(args));
    } else if (command != "size") {
      throw std::runtime_error("unknown command " + command);
    }
    XSync(window_->display(), False);
    return toJson(editor.size());
  }

  json requests() {
    json list = json::array();
    for (const Request& request : plugin_->takeRequests())
      list.push_back({{"type", request.type}, {"detail", request.detail}});
    return list;
  }

  void hear(std::span<const float> block) {
    const std::lock_guard lock(mutex_);
    ++blocks_;
    peak_ = 0;
    for (const float sample : block) peak_ = std::max(peak_, std::abs(sample));
    hashes_.insert(
        std::hash<std::string_view>()({reinterpret_cast<const char*>(block.data()), block.size_bytes()}));
  }

  json audio() {
    const std::lock_guard lock(mutex_);
    json kinds = json::array();
    for (const std::size_t hash : std::exchange(hashes_, {})) kinds.push_back(std::to_string(hash));
    return {{"peak", peak_}, {"blocks", std::exchange(blocks_, 0)}, {"hashes", kinds}};
  }

  RunLoop& loop_;
  std::mutex mutex_;
  float peak_ = 0;
  int blocks_ = 0;
  std::set<std::size_t> hashes_;
  json edits_ = json::array();
  json keys_ = json::array();
  double echoMs_ = 0;
  std::deque<std::pair<double, Event>> echoes_;
  std::unique_ptr<Plugin> plugin_;
  Player player_;
  std::unique_ptr<EditorWindow> window_;
};

class Host {
 public:
  void serve() {
    // For measuring processor time: the host wakes only when a plugin wants it, and is slow to take commands.
    const bool sleeps = std::getenv("HOST_SLEEPS") != nullptr;
    for (std::string input;;) {
      const double before = nowMs();
      if (!busy_) loop_.pump(sleeps ? 100 : 0);
      longestCallMs_ = std::max(longestCallMs_, nowMs() - before);
      for (auto& entry : instances_) entry.second->idle();

      // The plugin's descriptors are not among these, so that a pump's time is all work.
      fd_set readable;
      FD_ZERO(&readable);
      FD_SET(STDIN_FILENO, &readable);
      timeval timeout{0, sleeps ? 0 : 1000};
      if (select(1, &readable, nullptr, nullptr, &timeout) <= 0) continue;
      std::array<char, 65536> chunk{};
      const ssize_t count = read(STDIN_FILENO, chunk.data(), chunk.size());
      if (count <= 0) return;
      input.append(chunk.data(), static_cast<std::size_t>(count));
      for (std::size_t end = 0; (end = input.find('\n')) != std::string::npos; input.erase(0, end + 1)) {
        std::cout << answer(json::parse(input.substr(0, end))) << std::endl;
      }
    }
  }

 private:
  json answer(const json& args) {
    try {
      const double before = nowMs();
      const json result = run(args.at("command"), args);
      const double elapsed = nowMs() - before;
      return {{"result", result}, {"ms", elapsed}};
    } catch (const std::exception& error) {
      return {{"error", error.what()}};
    }
  }

  json run(const std::string& command, const json& args) {
    if (command == "load") {
      auto instance = std::make_unique<Instance>(args, loop_);
      instances_[++lastInstance_] = std::move(instance);
      return lastInstance_;
    }
    if (command == "unload") return instances_.erase(args.at("instance").get<int>());
    if (command == "setBusy") return busy_ = args.at("busy");
    if (command == "startGtk2") {
      void* gtk = dlopen("libgtk-x11-2.0.so.0", RTLD_NOW | RTLD_GLOBAL);
      if (!gtk) throw std::runtime_error(dlerror());
      return reinterpret_cast<int (*)(int*, char***)>(dlsym(gtk, "gtk_init_check"))(nullptr, nullptr) != 0;
    }
    if (command == "status") {
      return {{"timers", loop_.timerCount()},
              {"descriptors", loop_.descriptorCount()},
              {"longestCallMs", std::exchange(longestCallMs_, 0)},
              {"xErrors", xErrors},
              {"ownsXErrors", XSetErrorHandler(countXError) == countXError}};
    }
    return instances_.at(args.at("instance"))->run(command, args);
  }

  RunLoop loop_;
  std::map<int, std::unique_ptr<Instance>> instances_;
  int lastInstance_ = 0;
  double longestCallMs_ = 0;
  /// While set, no timer or descriptor is served.
  bool busy_ = false;
};

}  // namespace
}  // namespace trimpot::host

int main() try {
  // Node leaves it ignored, which would hide a write to a dead helper.
  std::signal(SIGPIPE, SIG_DFL);
  // As GTK and Qt do in a DAW.
  std::setlocale(LC_ALL, "");
  XSetErrorHandler(trimpot::host::countXError);
  trimpot::host::Host().serve();
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
