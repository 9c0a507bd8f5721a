#pragma once

#include <trimpot/formats/clap.h>

#include "../request_log.h"

namespace trimpot::host {

/// The host as one CLAP plugin sees it. [main-thread, but for the atomics]
class ClapHost {
 public:
  ClapHost(RunLoop& loop, bool bare);
  ClapHost(const ClapHost&) = delete;
  ClapHost& operator=(const ClapHost&) = delete;
  ~ClapHost();

  const clap_host_t* get() const { return &host_; }

  template <typename Extension>
  const Extension* extension(const char* id) const {
    return static_cast<const Extension*>(plugin->get_extension(plugin, id));
  }

  /// Null if the plugin has no editor of that kind.
  std::unique_ptr<Editor> createEditor(EditorKind kind);
  void setTrack(const Track& track);
  void setIndication(clap_id id, const Indication& indication) const;
  /// Runs a requested callback, and a resize that was requested from another thread.
  void idle();

  const clap_plugin_t* plugin = nullptr;
  RequestLog log;
  bool active = false;
  bool paramsStale = true;
  std::atomic<bool> restartWanted = false;
  std::atomic<bool> flushWanted = false;

 private:
  friend struct ClapHostCallbacks;
  friend class ClapEditor;
  bool resize(Size size, bool acknowledged);
  static const clap_host_track_info_t trackExtension;
  static const clap_host_context_menu_t menuExtension;

  RunLoop& loop_;
  const bool bare_;
  clap_host_t host_{};
  Editor* editor_ = nullptr;
  std::mutex trackMutex_;
  std::optional<Track> track_;
  std::vector<RunLoop::Id> timers_;
  std::map<int, RunLoop::Id> descriptors_;
  std::atomic<bool> callbackWanted_ = false;
  /// The width in the high half and the height in the low one, or 0.
  std::atomic<std::uint64_t> sizeWanted_ = 0;
};

}  // namespace trimpot::host
