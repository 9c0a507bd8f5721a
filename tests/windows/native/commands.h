#pragma once

// A host that `tests/windows/host.ts` drives through its standard streams, one call at a time. A line is a
// request, `[name, ...arguments]`, or the answer to one, `{ value }` or `{ error }`. Either side may ask
// while the other waits.

#include <functional>
#include <map>
#include <nlohmann/json.hpp>
#include <string>

using Json = nlohmann::json;
/// A command gets the whole request, so its arguments start at 1.
using Commands = std::map<std::string, std::function<Json(const Json&)>>;

void addLoaderCommands(Commands& commands);
void addPluginCommands(Commands& commands);
void addSystemCommands(Commands& commands);

/// Asks the test, and serves its requests until it answers.
Json ask(const Json& request);
