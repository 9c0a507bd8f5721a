#pragma once

// Data that crosses in pieces, and the work on it. The page sends or asks for each piece in a request of its
// own, a few at a time, which is all the flow control. Twin of `web-ui/bridge/transfers.ts`. [main-thread]

#include <map>

#include "background_jobs.h"
#include "protocol.h"

namespace trimpot::gui {

class Webview;

class Transfers {
 public:
  explicit Transfers(Webview& webview) : webview_(webview) {}

  /// A page has one upload at a time, which the request after it takes.
  void receivePiece(Reader& request);
  Bytes takeUpload(std::size_t size);

  /// Resolves a request with data, or with the promise of its pieces.
  void reply(std::uint32_t requestId, Bytes data);
  void sendPiece(Reader& request, Writer& reply);

  /// What the job gives answers the request. What it throws rejects it.
  void answerLater(std::uint32_t requestId, BackgroundJobs::Job job);
  BackgroundJobs& jobs() { return jobs_; }

  void pageClosed();

 private:
  Webview& webview_;
  Bytes upload_;
  std::map<std::uint32_t, Bytes> downloads_;
  BackgroundJobs jobs_;
};

}  // namespace trimpot::gui
