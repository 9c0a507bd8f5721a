#include <windows.h>

#include <cstdio>
#include <cstdlib>
#include <iostream>

#include "commands.h"

namespace {

Commands commands;

void writeLine(const Json& message) { std::cout << message.dump() << std::endl; }

Json serve() {
  for (std::string line; std::getline(std::cin, line);) {
    const Json message = Json::parse(line);
    if (message.is_object()) return message.value("value", Json());
    try {
      writeLine({{"value", commands.at(message[0])(message)}});
    } catch (const std::exception& error) {
      writeLine({{"error", error.what()}});
    }
  }
  TerminateProcess(GetCurrentProcess(), 0);
  return {};
}

LONG WINAPI reportCrash(EXCEPTION_POINTERS* crash) {
  const EXCEPTION_RECORD& record = *crash->ExceptionRecord;
  std::fprintf(stderr, "Exception %lX at %p\n", record.ExceptionCode, record.ExceptionAddress);
  TerminateProcess(GetCurrentProcess(), 1);
  return EXCEPTION_EXECUTE_HANDLER;
}

}  // namespace

Json ask(const Json& request) {
  writeLine(request);
  return serve();
}

int main() try {
  std::ios::sync_with_stdio(false);
  SetUnhandledExceptionFilter(reportCrash);
  addLoaderCommands(commands);
  addPluginCommands(commands);
  addSystemCommands(commands);
  serve();
} catch (...) {
  return EXIT_FAILURE;
}
