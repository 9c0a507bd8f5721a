#pragma once

// The engine's end of the calls and events that `plugin.config.ts` declares.

#include <trimpot/record.h>

#include <memory>
#include <string_view>

namespace trimpot {

class Engine;

namespace detail {

class Outbox;
struct PendingCall;
/// Holds a call's arguments, and runs its handler with them.
using DecodedCall = std::function<void(Engine&, const std::shared_ptr<PendingCall>&)>;
/// Defined by the generated code. It needs no instance, so large arguments can be read off the host's thread.
DecodedCall decodeCall(std::uint32_t index, const RecordReader& args);
void resolveCall(PendingCall& call, std::vector<std::uint8_t> result);
void rejectCall(PendingCall& call, std::string_view message);
bool sendEvent(Outbox& outbox, std::uint32_t index, std::vector<std::uint8_t> detail);

}  // namespace detail

/// Settles the page's promise for one call: now, or later from another thread. The first answer counts.
/// If the last copy goes without one, the promise rejects. It may outlive the editor and the plugin.
template <class Result>
class Reply {
 public:
  explicit Reply(std::shared_ptr<detail::PendingCall> call) : call_(std::move(call)) {}

  /// [non-audio-thread]
  void resolve(const Result& result = {}) const { detail::resolveCall(*call_, detail::encodeRecord(result)); }
  /// [non-audio-thread]
  void reject(std::string_view message) const { detail::rejectCall(*call_, message); }

 private:
  std::shared_ptr<detail::PendingCall> call_;
};

/// An event for the page. From the audio thread, use a stream, or post the sending to a `Worker`.
template <class Detail>
class PageEvent {
 public:
  PageEvent(std::shared_ptr<detail::Outbox> outbox, std::uint32_t index)
      : outbox_(std::move(outbox)), index_(index) {}

  /// False if no editor is open, or 64 MiB of events are waiting for it. [non-audio-thread]
  bool send(const Detail& value = {}) const {
    return detail::sendEvent(*outbox_, index_, detail::encodeRecord(value));
  }

 private:
  std::shared_ptr<detail::Outbox> outbox_;
  std::uint32_t index_;
};

}  // namespace trimpot
