// Needs de_DE.UTF-8, which `../../parsers.slow.test.ts` provides.

#include <gtest/gtest.h>

#include <clocale>

#include "../../../../core/src/state/preset_format.h"
#include "rig.h"

namespace trimpot::tests {
namespace {

TEST(Locale, WhatIsSavedWithADecimalCommaLoadsWithAPointAndTheHostKeepsItsLocale) {
  const ParamInfo& gain = pluginInfo().params[0];
  ASSERT_NE(std::setlocale(LC_ALL, "de_DE.UTF-8"), nullptr);
  Rig german;
  EXPECT_EQ(
      german.loadPreset(R"({"format":1,"plugin":"dev.trimpot.parsers","version":2,"params":{"gain":-6.5}})"),
      "");
  const Bytes state = german.save();
  const std::string preset =
      formatPreset(pluginInfo(), std::get<ProjectState>(readState(streamOf(state))).saved);
  EXPECT_EQ(gain.toText(-6.5), "-6.5 dB");
  EXPECT_EQ(gain.fromText("-6.5"), -6.5);
  EXPECT_STREQ(std::localeconv()->decimal_point, ",");

  ASSERT_NE(std::setlocale(LC_ALL, "C"), nullptr);
  Rig fromState;
  Rig fromPreset;
  EXPECT_EQ(fromState.load(state), "");
  EXPECT_EQ(fromPreset.loadPreset(preset), "");
  for (Rig* rig : {&fromState, &fromPreset}) {
    EXPECT_EQ(rig->runtime().link().shared.values[0], -6.5);
    EXPECT_EQ(rig->save(), state);
  }
}

}  // namespace
}  // namespace trimpot::tests
