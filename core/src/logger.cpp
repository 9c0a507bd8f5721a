#include <trimpot/logger.h>
#include <trimpot/plugin_info.h>

#include <algorithm>
#include <atomic>
#include <cstdarg>
#include <cstdio>

#include "background_thread.h"

namespace trimpot {

void writeLogLine(std::string_view prefix, std::string_view line) noexcept {
  const char* separator = prefix.empty() ? "" : ": ";
  (void)std::fprintf(stderr, "[%s] %.*s%s%.*s\n", pluginInfo().name, static_cast<int>(prefix.size()),
                     prefix.data(), separator, static_cast<int>(line.size()), line.data());
}

struct Logger::Impl {
  struct Line {
    std::atomic<bool> ready{false};
    char text[maxLineBytes + 1];
  };

  explicit Impl(std::function<void(std::string_view)> to) : sink(std::move(to)) {}

  void drain() {
    for (Line* line = nullptr; (line = &lines[read % maxWaitingLines])->ready; ++read, --reserved) {
      guarded("the log's sink failed", [&] { sink(line->text); });
      line->ready = false;
    }
    if (const std::size_t count = dropped.exchange(0)) {
      guarded("the log's sink failed", [&] { sink(std::to_string(count) + " lines were dropped"); });
    }
  }

  std::function<void(std::string_view)> sink;
  Line lines[maxWaitingLines];
  // A writer first reserves room and then takes a ticket, so it never has to retry.
  std::atomic<std::size_t> reserved{0};
  std::atomic<std::size_t> tickets{0};
  std::atomic<std::size_t> dropped{0};
  std::size_t read = 0;
  BackgroundThread thread{[this] { drain(); }};
};

Logger::Logger() : Logger([](std::string_view line) { writeLogLine("", line); }) {}

Logger::Logger(std::function<void(std::string_view)> sink) : impl_(std::make_unique<Impl>(std::move(sink))) {}

Logger::~Logger() { impl_->thread.stop(); }

void Logger::log(const char* format, ...) noexcept {
  if (impl_->reserved++ >= maxWaitingLines) {
    --impl_->reserved;
    ++impl_->dropped;
    return;
  }
  Impl::Line& line = impl_->lines[impl_->tickets++ % maxWaitingLines];
  std::va_list args;
  va_start(args, format);
  if (std::vsnprintf(line.text, sizeof line.text, format, args) < 0) line.text[0] = '\0';
  va_end(args);
  line.ready = true;
  impl_->thread.wake();
}

}  // namespace trimpot
