// clap.gui and clap.webview.

#include "../src/editor/editor_sizing.h"
#include "../src/guarded.h"
#include "../src/platform/platform.h"
#include "../src/platform/system_scale.h"
#include "../src/text.h"
#include "plugin.h"

namespace trimpot::clap {
namespace {

/// False if no editor is open, or `work` throws or says so.
template <class Work>
bool withEditor(const clap_plugin_t* plugin, const Work& work) noexcept {
  EditorSession* session = Plugin::runtimeOf(plugin).editor();
  bool result = false;
  return session != nullptr && guarded("the editor failed", [&] { result = work(*session); }) && result;
}

bool isWebviewApi(const char* api) {
  return api != nullptr && std::string_view(api) == CLAP_WINDOW_API_WEBVIEW;
}

bool CLAP_ABI isApiSupported(const clap_plugin_t* plugin, const char* api, bool isFloating) noexcept {
  if (api == nullptr || isFloating) return false;
  return isWebviewApi(api) ? Plugin::of(plugin).hostWebview != nullptr
                           : std::string_view(api) == platform::clapWindowApi;
}

/// With no timer the editor would be deaf. `is_api_supported` must not say so: Qtractor asks that of an
/// instance whose host offers no extensions, and keeps the answer for all the others.
bool canOpen(const clap_plugin_t* plugin, const char* api, bool isFloating) {
  return isApiSupported(plugin, api, isFloating) && Plugin::runtimeOf(plugin).link().loop.isBound();
}

bool CLAP_ABI getPreferredApi(const clap_plugin_t* /*plugin*/, const char** api, bool* isFloating) noexcept {
  if (api == nullptr || isFloating == nullptr) return false;
  *api = platform::clapWindowApi;
  *isFloating = false;
  return true;
}

bool putSize(Size size, std::uint32_t* width, std::uint32_t* height) {
  *width = size.width;
  *height = size.height;
  return true;
}

bool CLAP_ABI getSize(const clap_plugin_t* plugin, std::uint32_t* width, std::uint32_t* height) noexcept {
  return width != nullptr && height != nullptr && withEditor(plugin, [&](EditorSession& session) {
           return putSize(session.noteHostSize(session.size()), width, height);
         });
}

bool CLAP_ABI adjustSize(const clap_plugin_t* plugin, std::uint32_t* width, std::uint32_t* height) noexcept {
  return width != nullptr && height != nullptr && withEditor(plugin, [&](EditorSession& session) {
           return putSize(session.constrain({*width, *height}), width, height);
         });
}

bool CLAP_ABI setSize(const clap_plugin_t* plugin, std::uint32_t width, std::uint32_t height) noexcept {
  return withEditor(plugin, [&](EditorSession& session) {
    const Size size{width, height};
    // A fixed size still changes with the scale.
    const bool allowed =
        session.info().editor->resizable || size == session.size() || size == session.constrain(size);
    if (width == 0 || height == 0 || !allowed) return false;
    session.setSize(size);
    return true;
  });
}

bool CLAP_ABI setScale(const clap_plugin_t* plugin, double scale) noexcept {
  return withEditor(plugin, [&](EditorSession& session) {
    if (session.isPageHosted()) return false;
    Plugin::of(plugin).hostScales |= isSaneScale(scale);
    return session.setScale(scale, Plugin::of(plugin).hostGui != nullptr);
  });
}

bool CLAP_ABI getResizeHints(const clap_plugin_t* /*plugin*/, clap_gui_resize_hints_t* hints) noexcept {
  if (hints == nullptr) return false;
  const EditorInfo& editor = *pluginInfo().editor;
  *hints = {editor.resizable, editor.resizable, editor.keepAspectRatio, editor.size.width,
            editor.size.height};
  return true;
}

bool CLAP_ABI setParent(const clap_plugin_t* plugin, const clap_window_t* window) noexcept {
  return withEditor(plugin, [&](EditorSession& session) {
    if (session.isPageHosted()) return true;
    if (window == nullptr || window->ptr == nullptr) return false;
    const auto parent = reinterpret_cast<NativeWindow>(window->ptr);
    if (!Plugin::of(plugin).hostScales) session.setScale(platform::systemScale(parent), false);
    return session.setParent(parent);
  });
}

template <bool visible>
bool CLAP_ABI setVisible(const clap_plugin_t* plugin) noexcept {
  return withEditor(plugin, [](EditorSession& session) {
    visible ? session.editor().show() : session.editor().hide();
    return true;
  });
}

std::int32_t CLAP_ABI getUri(const clap_plugin_t* /*plugin*/, char* uri, std::uint32_t capacity) noexcept {
  constexpr std::string_view start = "/index.html";
  if (uri != nullptr) copyText(start, {uri, capacity});
  return start.size() + 1;
}

/// The extension does not make a host call `clap.gui` first.
void ensureHostedEditor(const clap_plugin_t* plugin) {
  if (canOpen(plugin, CLAP_WINDOW_API_WEBVIEW, false)) Plugin::runtimeOf(plugin).openEditor(true, 1);
}

bool CLAP_ABI getResource(const clap_plugin_t* plugin, const char* path, char* mime,
                          std::uint32_t mimeCapacity, const clap_ostream_t* stream) noexcept {
  if (path == nullptr || mime == nullptr || stream == nullptr) return false;
  ensureHostedEditor(plugin);
  return withEditor(plugin, [&](EditorSession& session) {
    const auto resource = session.editor().hostedResource(path);
    if (!resource || !copyText(resource->mimeType, {mime, mimeCapacity})) return false;
    writeAll(resource->data, writerOf(stream));
    return true;
  });
}

bool CLAP_ABI receive(const clap_plugin_t* plugin, const void* message, std::uint32_t size) noexcept {
  if (message == nullptr) return false;
  ensureHostedEditor(plugin);
  return withEditor(plugin, [&](EditorSession& session) {
    return session.isPageHosted() &&
           session.editor().receiveFromHostedPage({static_cast<const unsigned char*>(message), size});
  });
}

bool CLAP_ABI create(const clap_plugin_t* plugin, const char* api, bool isFloating) noexcept {
  if (!canOpen(plugin, api, isFloating)) return false;
  Runtime& runtime = Plugin::runtimeOf(plugin);
  if (runtime.editor() != nullptr && runtime.editor()->isPageHosted()) {
    if (isWebviewApi(api)) return true;
    runtime.closeEditor();
  }
  if (!runtime.openEditor(isWebviewApi(api), isWebviewApi(api) ? 1 : platform::systemScale())) return false;
  Plugin::of(plugin).hostScales = false;
  return true;
}

}  // namespace

const clap_plugin_gui_t guiExtension{
    .is_api_supported = isApiSupported,
    .get_preferred_api = getPreferredApi,
    .create = create,
    .destroy = [](const clap_plugin_t* plugin) { Plugin::runtimeOf(plugin).closeEditor(); },
    .set_scale = setScale,
    .get_size = getSize,
    .can_resize = [](const clap_plugin_t*) { return pluginInfo().editor->resizable; },
    .get_resize_hints = getResizeHints,
    .adjust_size = adjustSize,
    .set_size = setSize,
    .set_parent = setParent,
    .set_transient = [](const clap_plugin_t*, const clap_window_t*) { return false; },
    .suggest_title = [](const clap_plugin_t*, const char*) {},
    .show = setVisible<true>,
    .hide = setVisible<false>,
};

const clap_plugin_webview_t webviewExtension{
    .get_uri = getUri, .get_resource = getResource, .receive = receive};

}  // namespace trimpot::clap
