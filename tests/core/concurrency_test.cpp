#include <gtest/gtest.h>
#include <trimpot/handoff.h>
#include <trimpot/logger.h>
#include <trimpot/proxy.h>
#include <trimpot/spsc_queue.h>

#include <future>
#include <set>
#include <thread>

namespace trimpot {
namespace {

TEST(SpscQueue, RefusesWhenFullAndKeepsOrderAcrossThreads) {
  SpscQueue<int> queue(4);
  for (int i = 0; i < 4; ++i) ASSERT_TRUE(queue.push(i));
  EXPECT_FALSE(queue.push(4));

  constexpr int count = 5000;
  const std::jthread producer([&] {
    for (int i = 4; i < count; ++i) {
      while (!queue.push(i)) std::this_thread::yield();
    }
  });
  for (int expected = 0; expected < count; ++expected) {
    while (queue.peek() == nullptr) std::this_thread::yield();
    EXPECT_EQ(*queue.peek(), expected);
    queue.pop();
  }
  EXPECT_EQ(queue.peek(), nullptr);
}

TEST(Handoff, GivesWholeObjectsInOrderAndFreesNoneOnTheReadingThread) {
  struct Sample {
    ~Sample() { EXPECT_NE(std::this_thread::get_id(), reader); }
    int number;
    int twice;
    std::thread::id reader;
  };
  constexpr int count = 5000;
  Handoff<Sample> handoff;
  EXPECT_FALSE(handoff.update());
  EXPECT_EQ(handoff.current(), nullptr);
  const std::jthread reader([&] {
    for (int last = 0; last < count; std::this_thread::yield()) {
      if (!handoff.update()) continue;
      const Sample* sample = handoff.current();
      EXPECT_GT(sample->number, last);
      EXPECT_EQ(sample->twice, 2 * sample->number);
      last = sample->number;
    }
  });
  for (int i = 1; i <= count; ++i)
    handoff.publish(std::unique_ptr<Sample>(new Sample{i, 2 * i, reader.get_id()}));
}

TEST(Proxy, IsEmptyOnceNulled) {
  int owner = 7;
  const auto proxy = Proxy<int>::create(&owner);
  EXPECT_EQ(proxy->getWrapped(), &owner);
  {
    const auto access = proxy->access();
    EXPECT_EQ(*access, 7);
    proxy->null();  // From inside a callback, which must not wait for itself.
  }
  EXPECT_FALSE(proxy->isValid());
  EXPECT_FALSE(proxy->access());
}

TEST(Proxy, NullWaitsForAnAccessOnAnotherThread) {
  int owner = 0;
  const auto proxy = Proxy<int>::create(&owner);
  std::promise<void> entered;
  const std::jthread callback([&] {
    const auto access = proxy->access();
    entered.set_value();
    while (proxy->isValid()) std::this_thread::yield();
    // Time for a `null` that does not wait to return. One that does passes however long this takes.
    std::this_thread::sleep_for(std::chrono::milliseconds(20));
    *access = 1;
  });
  entered.get_future().wait();
  proxy->null();
  EXPECT_EQ(owner, 1);
}

TEST(Logger, KeepsEveryLineFromSeveralThreadsWhole) {
  std::set<std::string> lines;
  std::set<std::string> expected;
  {
    Logger logger([&](std::string_view line) { lines.emplace(line); });
    std::vector<std::jthread> threads;
    for (int t = 0; t < 4; ++t) {
      for (int i = 0; i < 50; ++i) expected.insert(std::to_string(t) + " says " + std::to_string(i));
      threads.emplace_back([&, t] {
        for (int i = 0; i < 50; ++i) logger.log("%d says %d", t, i);
      });
    }
  }
  EXPECT_EQ(lines, expected);
}

TEST(Logger, NeverWaitsForASlowSinkAndCountsWhatItDrops) {
  std::vector<std::string> lines;
  std::promise<void> release;
  {
    Logger logger([&, released = release.get_future().share()](std::string_view line) {
      released.wait();
      lines.emplace_back(line);
    });
    for (std::size_t i = 0; i < Logger::maxWaitingLines + 10; ++i) logger.log("%999s", "x");
    release.set_value();
  }
  ASSERT_EQ(lines.size(), Logger::maxWaitingLines + 1);
  EXPECT_EQ(lines.front().size(), Logger::maxLineBytes);
  EXPECT_EQ(lines.back(), "10 lines were dropped");
}

}  // namespace
}  // namespace trimpot
