#pragma once

#include "devices/thelma_listening.hpp"

/// @file The setting of a Thelma receiver that hears the most of a study's tags.

namespace lutra::devices {

/// A tag to be heard. A frequency of zero or an empty protocol is not known, and stays as the receiver has it.
struct SoughtTag {
  std::string name;
  int frequency_khz = 0;
  std::string protocol;
};

/// It changes as little of `present` as it must, so that the receiver goes on hearing other studies' tags.
/// @param frequencies_khz, protocols the user's own choice, as for choose_listening(), which overrules the tags.
ThelmaListening cover_tags(const std::vector<SoughtTag>& tags, const std::vector<int>& frequencies_khz,
                           const Names& protocols, ThelmaListening present = {69, 8});

/// Such as "it cannot hear 1 of the sheet's 8 tags: R256-7 at 75 kHz". Empty if it hears all.
std::string describe_unheard(const std::vector<SoughtTag>& tags, const ThelmaListening& listening);

}  // namespace lutra::devices
