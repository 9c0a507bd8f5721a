#include "plugin.h"

#include "../src/guarded.h"
#include "host_loop.h"

namespace trimpot::clap {
namespace {

/// The extension, unless the host lacks it or one of the functions that we call.
template <class Extension, class... Functions>
const Extension* findExtension(const clap_host_t& host, const char* id, Functions Extension::*... needed) {
  const auto* found =
      static_cast<const Extension*>(host.get_extension ? host.get_extension(&host, id) : nullptr);
  return found != nullptr && (... && (found->*needed != nullptr)) ? found : nullptr;
}

void initialize(Plugin& self) {
  const clap_host_t& host = self.host;
  self.inQtractor = host.name != nullptr && std::string_view(host.name).starts_with("Qtractor");
  self.hostParams =
      findExtension(host, CLAP_EXT_PARAMS, &clap_host_params_t::rescan, &clap_host_params_t::request_flush);
  self.hostState = findExtension(host, CLAP_EXT_STATE, &clap_host_state_t::mark_dirty);
  self.hostLatency = findExtension(host, CLAP_EXT_LATENCY, &clap_host_latency_t::changed);
  self.hostTail = findExtension(host, CLAP_EXT_TAIL, &clap_host_tail_t::changed);
  self.hostLog = findExtension(host, CLAP_EXT_LOG, &clap_host_log_t::log);
  self.hostGui = findExtension(host, CLAP_EXT_GUI, &clap_host_gui_t::request_resize);
  self.hostWebview = findExtension(host, CLAP_EXT_WEBVIEW, &clap_host_webview_t::send);
  if (const auto* notes =
          findExtension(host, CLAP_EXT_NOTE_PORTS, &clap_host_note_ports_t::supported_dialects);
      notes != nullptr && pluginInfo().noteOutput) {
    self.sendsMidiOnly = (notes->supported_dialects(&host) & CLAP_NOTE_DIALECT_CLAP) == 0;
  }

  self.runtime = std::make_unique<Runtime>(self);
  using Timers = clap_host_timer_support_t;
  using Fds = clap_host_posix_fd_support_t;
  if (const auto* timers =
          findExtension(host, CLAP_EXT_TIMER_SUPPORT, &Timers::register_timer, &Timers::unregister_timer)) {
    const auto* fds = findExtension(host, CLAP_EXT_POSIX_FD_SUPPORT, &Fds::register_fd, &Fds::unregister_fd);
    self.runtime->link().loop.bind(std::make_unique<TimerLoop>(host, *timers, fds));
  }
}

bool CLAP_ABI activate(const clap_plugin_t* plugin, double sampleRate, std::uint32_t /*minFrames*/,
                       std::uint32_t maxFrames) noexcept {
  Plugin& self = Plugin::of(plugin);
  Activation& activation = self.runtime->activation();
  if (!activation.setRate(sampleRate, maxFrames) || !activation.activate()) return false;
  self.reportedTail = self.runtime->link().tail.load();
  const std::uint32_t latency = self.latestLatency = self.runtime->link().latency.load();
  const bool changed = self.activeLatency.exchange(latency) != latency;
  // Qtractor 0.9 answers this by rebuilding the plugin's parameters, which deletes their automation.
  if (changed && self.hostReadLatency && self.hostLatency != nullptr && !self.inQtractor) {
    self.hostLatency->changed(&self.host);
  }
  return true;
}

const clap_plugin_latency_t latencyExtension{
    .get =
        [](const clap_plugin_t* plugin) {
          Plugin::of(plugin).hostReadLatency = true;
          return Plugin::of(plugin).activeLatency.load();
        },
};

const clap_plugin_tail_t tailExtension{
    .get = [](const clap_plugin_t* plugin) { return Plugin::runtimeOf(plugin).link().tail.load(); },
};

const clap_plugin_render_t renderExtension{
    .has_hard_realtime_requirement = [](const clap_plugin_t*) { return false; },
    .set =
        [](const clap_plugin_t* plugin, clap_plugin_render_mode mode) {
          if (mode != CLAP_RENDER_REALTIME && mode != CLAP_RENDER_OFFLINE) return false;
          Plugin::runtimeOf(plugin).processor().setOffline(mode == CLAP_RENDER_OFFLINE);
          return true;
        },
};

// A host may fire these while it is being told to stop, when the runtime is already on its way out.
const clap_plugin_timer_support_t timerExtension{
    .on_timer =
        [](const clap_plugin_t* plugin, clap_id) {
          if (const auto& runtime = Plugin::of(plugin).runtime) runtime->link().loop.onTick();
        },
};

const clap_plugin_posix_fd_support_t fdExtension{
    .on_fd =
        [](const clap_plugin_t* plugin, int fd, clap_posix_fd_flags_t) {
          if (const auto& runtime = Plugin::of(plugin).runtime) runtime->link().loop.onReadable(fd);
        },
};

const void* CLAP_ABI getExtension(const clap_plugin_t* /*plugin*/, const char* name) noexcept {
  const PluginInfo& info = pluginInfo();
  const std::string_view id = name != nullptr ? name : "";
  if (id == CLAP_EXT_PARAMS) return &paramsExtension;
  if (id == CLAP_EXT_STATE) return &stateExtension;
  if (id == CLAP_EXT_PRESET_LOAD || id == clapPresetLoadDraftId) return &presetLoadExtension;
  if (id == CLAP_EXT_AUDIO_PORTS) return &audioPortsExtension;
  if (id == CLAP_EXT_AUDIO_PORTS_CONFIG && info.layouts.size() > 1) return &layoutsExtension;
  if (id == CLAP_EXT_NOTE_PORTS && (info.noteInput || info.noteOutput)) return &notePortsExtension;
  if (id == CLAP_EXT_NOTE_NAME && !info.noteNames.empty()) return &noteNamesExtension;
  if (id == CLAP_EXT_VOICE_INFO && info.voices > 0) return &voiceInfoExtension;
  if (id == CLAP_EXT_SURROUND || id == CLAP_EXT_SURROUND_COMPAT)
    return hasSurround() ? &surroundExtension : nullptr;
  if (id == CLAP_EXT_AUDIO_PORTS_ACTIVATION || id == CLAP_EXT_AUDIO_PORTS_ACTIVATION_COMPAT)
    return info.sidechains.empty() ? nullptr : &portActivationExtension;
  if (id == CLAP_EXT_REMOTE_CONTROLS || id == CLAP_EXT_REMOTE_CONTROLS_COMPAT)
    return info.remotePages.empty() ? nullptr : &remoteControlsExtension;
  if (id == PlainValues::id) return &plainValuesExtension;
  if (id == CLAP_EXT_LATENCY) return &latencyExtension;
  if (id == CLAP_EXT_TAIL) return &tailExtension;
  if (id == CLAP_EXT_RENDER) return &renderExtension;
  if (id == CLAP_EXT_TIMER_SUPPORT) return &timerExtension;
  if (id == CLAP_EXT_POSIX_FD_SUPPORT) return &fdExtension;
  if (id == CLAP_EXT_GUI && info.editor != nullptr) return &guiExtension;
  if (id == CLAP_EXT_WEBVIEW && info.editor != nullptr) return &webviewExtension;
  return info.editor != nullptr ? findSurroundingsExtension(id) : nullptr;
}

}  // namespace

Plugin::Plugin(const clap_plugin_descriptor_t& descriptor, const clap_host_t& clapHost)
    : abi{
          .desc = &descriptor,
          .plugin_data = this,
          .init =
              [](const clap_plugin_t* plugin) {
                return of(plugin).runtime ||
                       guarded("cannot create the engine", [&] { initialize(of(plugin)); });
              },
          .destroy =
              [](const clap_plugin_t* plugin) {
                // Closing ends gestures, and the host may answer that with a call to `flush`.
                if (of(plugin).runtime) runtimeOf(plugin).closeEditor();
                of(plugin).runtime.reset();
                delete &of(plugin);
              },
          .activate = activate,
          .deactivate = [](const clap_plugin_t* plugin) { runtimeOf(plugin).activation().deactivate(); },
          .start_processing = [](const clap_plugin_t*) { return true; },
          .stop_processing = [](const clap_plugin_t*) {},
          .reset = [](const clap_plugin_t* plugin) { runtimeOf(plugin).processor().requestReset(); },
          .process = process,
          .get_extension = getExtension,
          .on_main_thread =
              [](const clap_plugin_t* plugin) {
                guarded("cannot update the host", [&] { runtimeOf(plugin).housekeep(); });
              },
      },
      host(clapHost) {}

void Plugin::edited(const ParamEdit& /*edit*/) { wake(); }

void Plugin::wake() {
  if (hostParams != nullptr) hostParams->request_flush(&host);
  if ((asleep || hostParams == nullptr) && host.request_process != nullptr) host.request_process(&host);
}

void Plugin::checkLatency() {
  const std::uint32_t latency = runtime->link().latency.load(std::memory_order_relaxed);
  if (latestLatency.load(std::memory_order_relaxed) == latency || !runtime->activation().isActive()) return;
  if (latestLatency.exchange(latency) != latency && host.request_restart != nullptr)
    host.request_restart(&host);
}

void Plugin::valuesReplaced() {
  Activation& activation = runtime->activation();
  activation.isActive() ? activation.followValues() : activation.valueChanged();
  checkLatency();
  if (hostParams != nullptr) hostParams->rescan(&host, CLAP_PARAM_RESCAN_VALUES);
  if (asleep) wake();
}

void Plugin::markDirty() {
  if (hostState != nullptr) hostState->mark_dirty(&host);
}

void Plugin::warn(const std::string& line) {
  if (hostLog != nullptr) hostLog->log(&host, CLAP_LOG_WARNING, line.c_str());
}

void Plugin::requestCallback() {
  if (host.request_callback != nullptr) host.request_callback(&host);
}

bool Plugin::requestResize(Size size) {
  return hostGui != nullptr && hostGui->request_resize(&host, size.width, size.height);
}

bool Plugin::sendToHostedPage(std::span<const unsigned char> message) {
  return hostWebview != nullptr && message.size() <= UINT32_MAX &&
         hostWebview->send(&host, message.data(), static_cast<std::uint32_t>(message.size()));
}

}  // namespace trimpot::clap
