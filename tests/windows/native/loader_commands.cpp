// A second thread, such as a host loads its projects on. It reads its messages only when asked to pump.

#include <windows.h>

#include <future>

#include "commands.h"

namespace {

using Task = std::packaged_task<Json()>;

DWORD WINAPI awaitTasks(void* /*unused*/) {
  while (true) SleepEx(INFINITE, TRUE);
}

HANDLE loader() {
  static HANDLE thread = CreateThread(nullptr, 0, awaitTasks, nullptr, 0, nullptr);
  return thread;
}

void CALLBACK runTask(ULONG_PTR address) {
  // The caller's is gone as soon as it has the result.
  Task task = std::move(*reinterpret_cast<Task*>(address));
  task();
}

void CALLBACK endThread(ULONG_PTR /*unused*/) { ExitThread(0); }

}  // namespace

void addLoaderCommands(Commands& commands) {
  commands["onLoader"] = [&commands](const Json& args) {
    Task task([&] { return commands.at(args[1][0])(args[1]); });
    auto result = task.get_future();
    QueueUserAPC(runTask, loader(), reinterpret_cast<ULONG_PTR>(&task));
    return result.get();
  };
  commands["endLoader"] = [](const Json& /*args*/) {
    QueueUserAPC(endThread, loader(), 0);
    return WaitForSingleObject(loader(), INFINITE);
  };
}
