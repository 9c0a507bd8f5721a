#pragma once

#include <cstdint>
#include <functional>
#include <map>
#include <memory>
#include <string>
#include <variant>
#include <vector>

namespace trimpot {

/// In the order of `FieldType`.
using FieldValue = std::variant<double, bool, std::string, std::vector<std::uint8_t>, std::vector<float>>;

/// A project's state or a preset as it was stored, by key. What is missing takes its default, except
/// that a preset leaves alone the fields it lacks. `migrate` may change a choice by its text or its index.
/// It sees the keys and the choices that the config has renamed under their new names.
struct SavedState {
  std::uint32_t version = 1;                   ///< The config's `state.version` when it was saved.
  std::map<std::string, double> params;        ///< Plain values.
  std::map<std::string, std::string> choices;  ///< The text of choice parameters.
  std::map<std::string, FieldValue> fields;
  std::string uiState{};  ///< The page's own state, as it stored it. A preset has none, and takes none.
};

namespace detail {

struct EngineLink;

/// How the runtime handles the generated `State` without knowing its type.
struct StateType {
  std::vector<FieldValue> (*toFields)(const void* state) = nullptr;
  std::shared_ptr<const void> (*fromFields)(std::vector<FieldValue> fields) = nullptr;
  std::size_t (*savedBytes)(const void* state) = nullptr;
};

void declareState(EngineLink& link, StateType type, std::shared_ptr<const void> initial);
const void* audioState(const EngineLink& link) noexcept;
std::shared_ptr<const void> latestState(EngineLink& link);
void replaceState(EngineLink& link, const std::function<std::shared_ptr<const void>(const void*)>& change);

}  // namespace detail

/// The config's `state.fields`, which are saved with the parameters and in presets.
template <class State>
class StateFields {
 public:
  explicit StateFields(detail::EngineLink& link) : link_(link) {
    detail::declareState(link, {toFields, fromFields, savedBytes}, std::make_shared<const State>());
  }

  /// What this block runs with; valid until it ends. After a load it changes in the same block as the
  /// parameters, and `paramsChanged` is called. [audio-thread]
  const State& current() const noexcept { return *static_cast<const State*>(detail::audioState(link_)); }

  /// What would be saved now. [non-audio-thread]
  std::shared_ptr<const State> latest() const {
    return std::static_pointer_cast<const State>(detail::latestState(link_));
  }

  /// Lets `change` edit a copy, which then replaces the state, and tells the host that there is something
  /// to save. Throws, and changes nothing, if that would be over 256 MiB. [non-audio-thread]
  void edit(const std::function<void(State&)>& change) {
    detail::replaceState(link_, [&](const void* old) {
      auto state = std::make_shared<State>(*static_cast<const State*>(old));
      change(*state);
      return state;
    });
  }

 private:
  static std::vector<FieldValue> toFields(const void* state) {
    std::vector<FieldValue> fields;
    auto append = [&](const auto& field) { fields.emplace_back(field); };
    visitFields(*static_cast<const State*>(state), append);
    return fields;
  }

  static std::shared_ptr<const void> fromFields(std::vector<FieldValue> fields) {
    auto state = std::make_shared<State>();
    auto take = [next = fields.begin()]<class T>(T& field) mutable {
      field = std::get<T>(std::move(*next++));
    };
    visitFields(*state, take);
    return state;
  }

  static std::size_t savedBytes(const void* state) {
    std::size_t bytes = 0;
    auto add = [&]<class T>(const T& field) {
      if constexpr (std::is_arithmetic_v<T>) {
        bytes += sizeof field;
      } else {
        bytes += field.size() * sizeof field[0];
      }
    };
    visitFields(*static_cast<const State*>(state), add);
    return bytes;
  }

  detail::EngineLink& link_;
};

}  // namespace trimpot
