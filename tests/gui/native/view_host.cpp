// A host that makes each call to an editor only when told, so that a test can play a DAW's order of calls.
// `tests/gui/views.ts` drives it: a JSON command on each line of standard input, and a line of JSON in reply.

#include <X11/Xlib.h>
#include <poll.h>
#include <trimpot/host/plugin.h>
#include <unistd.h>

#include <iostream>
#include <nlohmann/json.hpp>
#include <thread>
#include <utility>

namespace trimpot::host {
namespace {

using nlohmann::json;

json toJson(Size size) { return {{"width", size.width}, {"height", size.height}}; }
Size toSize(const json& size) { return {size.at("width"), size.at("height")}; }

/// As bytes, since JSON cannot carry text that is not UTF-8.
std::string textOf(const json& args, const char* key) {
  const auto bytes = args.value(key, std::vector<std::uint8_t>());
  return {bytes.begin(), bytes.end()};
}

class ViewHost {
 public:
  /// Serves until the input ends, or a modal menu is dismissed.
  void serve() {
    for (dismissed_ = false; !std::exchange(dismissed_, false);) {
      loop_.pump();
      pollfd input{STDIN_FILENO, POLLIN, 0};
      if (poll(&input, 1, 2) <= 0) continue;
      std::string line;
      for (char c = 0; c != '\n'; line += c) {
        if (read(STDIN_FILENO, &c, 1) != 1) return;
      }
      json reply;
      try {
        const json args = json::parse(line);
        reply["result"] = run(args.at("command"), args);
      } catch (const std::exception& error) {
        reply["error"] = error.what();
      }
      XSync(display_.get(), False);
      std::cout << reply << std::endl;
    }
  }

 private:
  struct View {
    Window window = 0;
    Size windowSize;
    bool refusesResize = false;
    std::unique_ptr<Editor> editor;
  };

  json run(const std::string& command, const json& args) {
    if (command == "heard") return heard_;
    if (command == "timers") return loop_.timerCount();
    if (command == "dismiss") return dismissed_ = true;
    if (command == "load") {
      const LoadOptions options{.runLoopOnlyInFrame = args.value("runLoopOnlyInFrame", false)};
      keeper_ = loadPlugin(args.at("path"), loop_, options);
      plugin_ = loadPlugin(args.at("path"), loop_, options);
    } else if (command == "unload") {
      views_.clear();
      plugin_.reset();
    } else if (command == "requests") {
      json types = json::array();
      for (const Request& request : plugin_->takeRequests()) types.push_back(request.type);
      return types;
    } else if (command == "automate") {
      const std::uint32_t id = args.at("id");
      const Event event{
          .type = Event::Type::Param, .paramId = id, .value = plugin_->toEventValue(id, args.at("value"))};
      plugin_->flush({&event, 1}, nullptr);
    } else if (command == "track") {
      const Track track{textOf(args, "name"), args.value("color", 0U)};
      std::thread([&] { plugin_->setTrack(track); }).join();
    } else if (command == "indicate") {
      const Indication indication{args.value("state", 0U), 0, true, 0, textOf(args, "label"), ""};
      std::thread([&, id = args.value("id", 0U)] { plugin_->setIndication(id, indication); }).join();
    } else if (command == "create") {
      create(views_[args.at("view")], args);
    } else if (command == "destroy") {
      views_.at(args.at("view")).editor.reset();
    } else {
      return runInView(command, views_.at(args.at("view")), args);
    }
    return nullptr;
  }

  void create(View& view, const json& args) {
    view.editor = plugin_->createEditor();
    view.window = XCreateSimpleWindow(display_.get(), DefaultRootWindow(display_.get()), 0, 0, 1, 1, 0, 0, 0);
    XMapWindow(display_.get(), view.window);
    view.editor->confirmsResize = args.value("confirmsResize", true);
    view.editor->onResizeRequest = [this, &view](Size wanted) -> std::optional<Size> {
      const Size current = view.editor->size();
      heard_.push_back({{"resize", toJson(wanted)}, {"from", toJson(current)}});
      if (view.refusesResize) return {};
      if (wanted != current) resizeWindow(view, wanted);
      return wanted;
    };
    const std::string menus = args.value("menus", "none");
    if (menus == "none") return;
    view.editor->onMenuRequest = [this, modal = menus == "modal", window = view.window](MenuRequest menu) {
      // A toolkit shows no menu if it cannot have the pointer.
      const bool grabbed = XGrabPointer(display_.get(), window, False, 0, GrabModeAsync, GrabModeAsync, None,
                                        None, CurrentTime) == GrabSuccess;
      XUngrabPointer(display_.get(), CurrentTime);
      heard_.push_back({{"menu", menu.paramId}, {"x", menu.x}, {"y", menu.y}, {"grabbed", grabbed}});
      if (modal) serve();
    };
  }

  json runInView(const std::string& command, View& view, const json& args) {
    Editor& editor = *view.editor;
    if (command == "size") return toJson(editor.size());
    if (command == "window") return toJson(view.windowSize);
    if (command == "adjust") return toJson(editor.adjustSize(toSize(args)));
    if (command == "scale") return editor.setScale(args.at("scale"));
    if (command == "refuse") return view.refusesResize = args.at("on");
    if (command == "attach") return editor.attach(view.window);
    if (command == "setSize") {
      resizeWindow(view, toSize(args));
      return editor.setSize(toSize(args));
    }
    if (command == "fit") {
      resizeWindow(view, editor.size());
    } else if (command == "detach") {
      editor.detach();
    } else if (command == "frame") {
      editor.setHasFrame(args.at("on"));
    } else {
      throw std::runtime_error("unknown command " + command);
    }
    return nullptr;
  }

  void resizeWindow(View& view, Size size) {
    view.windowSize = size;
    XResizeWindow(display_.get(), view.window, size.width, size.height);
    XFlush(display_.get());
  }

  std::unique_ptr<Display, int (*)(Display*)> display_{XOpenDisplay(nullptr), XCloseDisplay};
  RunLoop loop_;
  /// Keeps the library loaded when the plugin is destroyed from inside one of its own calls.
  std::unique_ptr<Plugin> keeper_;
  std::unique_ptr<Plugin> plugin_;
  std::map<int, View> views_;
  json heard_ = json::array();
  bool dismissed_ = false;
};

}  // namespace
}  // namespace trimpot::host

int main() try { trimpot::host::ViewHost().serve(); } catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
