#include "host.h"

#include <algorithm>
#include <string_view>

namespace trimpot::host {

using Signal = RequestLog::Signal;

struct ClapHostCallbacks {
  using Host = const clap_host_t*;
  static ClapHost& of(Host host) { return *static_cast<ClapHost*>(host->host_data); }

  static void CLAP_ABI requestRestart(Host host) {
    of(host).restartWanted = true;
    of(host).log.signal(Signal::Restart);
  }
  static void CLAP_ABI requestProcess(Host host) {
    of(host).flushWanted = true;
    of(host).log.signal(Signal::Process);
  }
  static void CLAP_ABI requestCallback(Host host) {
    of(host).callbackWanted_ = true;
    of(host).log.signal(Signal::Callback);
  }

  static bool CLAP_ABI isMainThread(Host host) { return of(host).log.onMainThread(); }
  static bool CLAP_ABI isAudioThread(Host) { return AudioThreadScope::isCurrent(); }

  static void CLAP_ABI rescanParams(Host host, clap_param_rescan_flags flags) {
    ClapHost& self = of(host);
    if (!self.log.requireMainThread("params.rescan")) return;
    if ((flags & CLAP_PARAM_RESCAN_ALL) && self.active) {
      self.log.add("violation", "params.rescan asked for everything while the plugin was active");
    }
    if (flags & CLAP_PARAM_RESCAN_VALUES) self.log.add("rescanValues");
    if (flags & ~CLAP_PARAM_RESCAN_VALUES) {
      self.paramsStale = true;
      self.log.add("rescanParams");
    }
  }
  static void CLAP_ABI clearParam(Host host, clap_id, clap_param_clear_flags) {
    of(host).log.requireMainThread("params.clear");
  }
  static void CLAP_ABI requestFlush(Host host) {
    if (AudioThreadScope::isCurrent()) {
      of(host).log.add("violation", "params.request_flush was called on the audio thread");
    }
    of(host).flushWanted = true;
    of(host).log.signal(Signal::Flush);
  }

  static void CLAP_ABI markDirty(Host host) {
    if (of(host).log.requireMainThread("state.mark_dirty")) of(host).log.add("dirty");
  }
  static void CLAP_ABI latencyChanged(Host host) {
    ClapHost& self = of(host);
    if (!self.log.requireMainThread("latency.changed")) return;
    if (self.active) self.log.add("violation", "latency.changed was called while the plugin was active");
    self.log.add("latencyChanged");
  }
  static void CLAP_ABI tailChanged(Host host) {
    if (!AudioThreadScope::isCurrent())
      of(host).log.add("violation", "tail.changed was called off the audio thread");
    of(host).log.signal(Signal::TailChanged);
  }

  static bool CLAP_ABI isRescanFlagSupported(Host, std::uint32_t) { return true; }
  static std::uint32_t CLAP_ABI supportedDialects(Host host) {
    if (!of(host).extension<clap_plugin_note_ports_t>(CLAP_EXT_NOTE_PORTS)) {
      of(host).log.add("violation",
                       "note_ports.supported_dialects was called by a plugin with no note ports");
    }
    return CLAP_NOTE_DIALECT_CLAP | CLAP_NOTE_DIALECT_MIDI;
  }
  static void CLAP_ABI rescanPorts(Host host, std::uint32_t) {
    if (of(host).log.requireMainThread("ports.rescan")) of(host).log.add("rescanPorts");
  }
  static void CLAP_ABI log(Host host, std::int32_t, const char* message) {
    of(host).log.add("log", message ? message : "");
  }

  static bool CLAP_ABI registerTimer(Host host, std::uint32_t periodMs, clap_id* id) {
    ClapHost& self = of(host);
    if (!self.log.requireMainThread("register_timer")) return false;
    auto own = std::make_shared<clap_id>();
    *id = *own = self.loop_.addTimer(periodMs, [&self, own] {
      const auto* timers = self.extension<clap_plugin_timer_support_t>(CLAP_EXT_TIMER_SUPPORT);
      if (timers) timers->on_timer(self.plugin, *own);
    });
    self.timers_.push_back(*id);
    return true;
  }
  static bool CLAP_ABI unregisterTimer(Host host, clap_id id) {
    ClapHost& self = of(host);
    if (!self.log.requireMainThread("unregister_timer") || std::erase(self.timers_, id) == 0) return false;
    self.loop_.remove(id);
    return true;
  }

  static bool CLAP_ABI registerFd(Host host, int fd, clap_posix_fd_flags_t flags) {
    ClapHost& self = of(host);
    if (!self.log.requireMainThread("register_fd") || self.descriptors_.contains(fd)) return false;
    self.descriptors_[fd] = self.loop_.addDescriptor(fd, flags, [&self, fd](std::uint32_t ready) {
      const auto* fds = self.extension<clap_plugin_posix_fd_support_t>(CLAP_EXT_POSIX_FD_SUPPORT);
      if (fds) fds->on_fd(self.plugin, fd, ready);
    });
    return true;
  }
  static bool CLAP_ABI unregisterFd(Host host, int fd) {
    ClapHost& self = of(host);
    if (!self.log.requireMainThread("unregister_fd")) return false;
    const auto entry = self.descriptors_.extract(fd);
    if (entry) self.loop_.remove(entry.mapped());
    return !entry.empty();
  }
  static bool CLAP_ABI modifyFd(Host host, int fd, clap_posix_fd_flags_t flags) {
    return unregisterFd(host, fd) && registerFd(host, fd, flags);
  }

  static void CLAP_ABI resizeHintsChanged(Host) {}
  static bool CLAP_ABI requestResize(Host host, std::uint32_t width, std::uint32_t height) {
    if (of(host).log.onMainThread()) return of(host).resize({width, height}, false);
    of(host).sizeWanted_ = std::uint64_t{width} << 32 | height;
    return true;
  }
  static bool CLAP_ABI refuse(Host) { return false; }
  static void CLAP_ABI closed(Host, bool) {}

  static bool CLAP_ABI sendToPage(Host host, const void* buffer, std::uint32_t size) {
    ClapHost& self = of(host);
    if (!self.log.requireMainThread("webview.send") || !self.editor_ || !self.editor_->onMessageToPage) {
      return false;
    }
    self.editor_->onMessageToPage({static_cast<const std::uint8_t*>(buffer), size});
    return true;
  }

  static const void* CLAP_ABI getExtension(Host host, const char* name) {
    static constexpr clap_host_thread_check_t threadCheck{isMainThread, isAudioThread};
    static constexpr clap_host_params_t params{rescanParams, clearParam, requestFlush};
    static constexpr clap_host_state_t state{markDirty};
    static constexpr clap_host_latency_t latency{latencyChanged};
    static constexpr clap_host_tail_t tail{tailChanged};
    static constexpr clap_host_audio_ports_t audioPorts{isRescanFlagSupported, rescanPorts};
    static constexpr clap_host_note_ports_t notePorts{supportedDialects, rescanPorts};
    static constexpr clap_host_log_t logging{log};
    static constexpr clap_host_timer_support_t timers{registerTimer, unregisterTimer};
    static constexpr clap_host_posix_fd_support_t fds{registerFd, modifyFd, unregisterFd};
    static constexpr clap_host_gui_t gui{resizeHintsChanged, requestResize, refuse, refuse, closed};
    static constexpr clap_host_webview_t webview{sendToPage};
    const std::pair<std::string_view, const void*> extensions[] = {
        {CLAP_EXT_THREAD_CHECK, &threadCheck},
        {CLAP_EXT_PARAMS, &params},
        {CLAP_EXT_STATE, &state},
        {CLAP_EXT_LATENCY, &latency},
        {CLAP_EXT_TAIL, &tail},
        {CLAP_EXT_AUDIO_PORTS, &audioPorts},
        {CLAP_EXT_NOTE_PORTS, &notePorts},
        {CLAP_EXT_LOG, &logging},
        {CLAP_EXT_TIMER_SUPPORT, &timers},
        {CLAP_EXT_POSIX_FD_SUPPORT, &fds},
        {CLAP_EXT_GUI, &gui},
        {CLAP_EXT_WEBVIEW, &webview},
        {CLAP_EXT_TRACK_INFO, &ClapHost::trackExtension},
        {CLAP_EXT_CONTEXT_MENU, &ClapHost::menuExtension},
    };
    for (const auto& [id, extension] : extensions) {
      if (!of(host).bare_ && name && id == name) return extension;
    }
    return nullptr;
  }
};

ClapHost::ClapHost(RunLoop& loop, bool bare) : loop_(loop), bare_(bare) {
  host_.clap_version = CLAP_VERSION;
  host_.host_data = this;
  host_.name = "Trimpot Host";
  host_.vendor = "Trimpot";
  host_.url = "";
  host_.version = "1";
  host_.get_extension = ClapHostCallbacks::getExtension;
  host_.request_restart = ClapHostCallbacks::requestRestart;
  host_.request_process = ClapHostCallbacks::requestProcess;
  host_.request_callback = ClapHostCallbacks::requestCallback;
}

ClapHost::~ClapHost() {
  for (const RunLoop::Id id : timers_) loop_.abandon(id);
  for (const auto& [fd, id] : descriptors_) loop_.abandon(id);
}

void ClapHost::idle() {
  if (callbackWanted_.exchange(false)) plugin->on_main_thread(plugin);
  if (const std::uint64_t size = sizeWanted_.exchange(0)) {
    resize({static_cast<std::uint32_t>(size >> 32), static_cast<std::uint32_t>(size)}, true);
  }
}

bool ClapHost::resize(Size size, bool acknowledged) {
  log.add("resize", std::to_string(size.width) + "x" + std::to_string(size.height));
  if (!editor_) return false;
  const Size before = editor_->size();
  const std::optional<Size> granted = editor_->onResizeRequest ? editor_->onResizeRequest(size) : size;
  // A host need not call set_size for a size that it grants as asked, so this one does not.
  if (granted ? *granted != size : acknowledged) editor_->setSize(granted.value_or(before));
  return granted.has_value();
}

}  // namespace trimpot::host
