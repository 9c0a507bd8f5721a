#pragma once

#include <filesystem>

#include "../engine_link.h"
#include "evolution.h"
#include "state_format.h"

namespace trimpot {

/// Saves and loads everything that a plugin remembers. A load applies whole, or throws with the cause and
/// changes nothing. Some hosts save on a thread of their own, so this is [non-audio-thread].
class StateStore {
 public:
  using Warn = std::function<void(const std::string&)>;

  /// `warn` gets a line for each saved value that a load could not keep, as the standard error stream does.
  StateStore(detail::EngineLink& link, Warn warn) : link_(link), warn_(std::move(warn)) {}

  void save(const WriteSome& write) const;
  /// Takes a project's state or a wrapped preset.
  void load(const ReadSome& read);

  /// A preset holds the sound alone: not the bypass, the UI state or the editor's size.
  void savePreset(std::string_view name);
  void loadPreset(std::string_view name);
  void loadPresetFile(const std::filesystem::path& file);
  void deletePreset(std::string_view name);
  std::string exportPreset() const;
  void importPreset(std::string_view fileName, std::string_view json);

  std::string presetName() const;
  std::string uiState() const;
  /// False if it is the same as before.
  bool setUiState(std::string text);
  Size editorSize() const;
  void setEditorSize(Size size);

  /// Counts loads, for an editor to notice them.
  std::uint32_t generation() const noexcept { return generation_; }

 private:
  enum class Source : std::uint8_t { Project, Preset };

  SavedState capture() const;
  /// `accepted` runs once all is checked, and before anything changes.
  Dropped apply(SavedState saved, Source source, const std::function<void()>& accepted = {});
  void applyPreset(std::string_view name, const std::function<std::string()>& readJson,
                   const std::function<void()>& accepted = {});
  void finishLoad(const Dropped& dropped);
  std::unique_lock<std::recursive_mutex> lock() const { return std::unique_lock(link_.shared.stateMutex); }

  detail::EngineLink& link_;
  Warn warn_;
  std::string uiState_;
  Size editorSize_;
  std::string presetName_;
  std::atomic<std::uint32_t> generation_{0};
};

}  // namespace trimpot
