#pragma once

#include "push/protocol.hpp"

/// @file What another set-up would do to a computer's links.

namespace lutra::push {

/// The IMC id that a set-up gives that system, as it is written; or empty.
std::string id_in(const SetUp& set_up, const std::string& system);

/// The digest of the key that a set-up has for that peer, or for "mesh"; or empty.
std::string key_in(const SetUp& set_up, const std::string& peer);

/// Whether the id of either end changes, or the port that this end listens on.
bool readdresses(const SetUp& from, const SetUp& to, const std::string& peer);

/// The peers that have another key in `to`.
Names peers_with_new_keys(const SetUp& from, const SetUp& to);

/// The peers that could no longer talk to it if they stayed as they are.
Names peers_cut_off(const SetUp& from, const SetUp& to);

/// The digests of the keys that must never come back: those that are replaced, and those of systems that have left.
/// @param members the names of the fleet's systems.
Names keys_to_lock_out(const SetUp& from, const SetUp& to, const Names& members);

}  // namespace lutra::push
