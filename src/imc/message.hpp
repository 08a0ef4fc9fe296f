#pragma once

#include <atomic>
#include <concepts>
#include <cstdint>
#include <string>
#include <utility>
#include <vector>

#include "base/bytes.hpp"
#include "imc/message_type.hpp"

namespace lutra::imc {

using SystemId = std::uint16_t;
using EntityId = std::uint8_t;

inline constexpr SystemId no_system = 0xFFFF;
inline constexpr SystemId all_systems = 0xFFF0;
inline constexpr EntityId no_entity = 0xFF;
inline constexpr std::uint16_t no_message = 0xFFFF;

/// Whether an id names one system. Zero is where announcements go.
constexpr bool is_one_system(SystemId id) { return id != 0 && id != no_system && id != all_systems; }

enum class ByteOrder : std::uint8_t { little, big };

/// One of the generated structs, such as Temperature.
template <class T>
concept Body = std::same_as<decltype(T::message_type), const MessageType>;

/// The fields of a message of any type, or of none. They never change once made, so copies share them.
class Any {
public:
  Any() = default;

  template <Body T>
  Any(T body) : node_{allocate(T::message_type)} {
    new (node_ + 1) T{std::move(body)};
  }

  /// Makes a body with default values, and lets `fill` write to it before anyone else can see it.
  template <class Fill>
  static Any build(const MessageType& type, const Fill& fill) {
    Any any;
    any.node_ = allocate(type);
    type.layout.construct(any.node_ + 1);
    fill(reinterpret_cast<std::byte*>(any.node_ + 1));
    return any;
  }

  /// Makes a body of a type that has a Layout::flat_size from so many bytes, in this machine's order.
  static Any from_flat(const MessageType& type, const std::uint8_t* payload);

  Any(const Any& other) noexcept : node_{other.node_} {
    if (node_ != nullptr) node_->owners.fetch_add(1, std::memory_order_relaxed);
  }
  Any(Any&& other) noexcept : node_{std::exchange(other.node_, nullptr)} {}
  Any& operator=(Any other) noexcept {
    std::swap(node_, other.node_);
    return *this;
  }
  ~Any() {
    if (node_ != nullptr) release();
  }

  explicit operator bool() const { return node_ != nullptr; }

  /// Null if it is something else.
  template <Body T>
  const T* as() const {
    return type() == &T::message_type ? reinterpret_cast<const T*>(data()) : nullptr;
  }

  /// Null if empty.
  const MessageType* type() const { return node_ != nullptr ? node_->type : nullptr; }

  /// The id on the wire, also of an Opaque.
  std::uint16_t id() const;

  /// Such as "Goto", or "#2345" where no definition is known.
  std::string name() const;

  const std::byte* data() const { return reinterpret_cast<const std::byte*>(node_ + 1); }

private:
  struct alignas(8) Node {
    std::atomic<std::uint32_t> owners;
    const MessageType* type;
  };

  static Node* allocate(const MessageType& type);
  void release() noexcept;

  Node* node_ = nullptr;
};

/// A message that has no definition here, or does not fit it. It is logged and forwarded as it came.
struct Opaque {
  static const MessageType message_type;
  std::uint16_t id = no_message;
  ByteOrder order = ByteOrder::little;
  Bytes payload;
  Any readable_part;    ///< The fields before the problem, where the type is defined.
  std::string problem;  ///< Empty where the type is simply not defined.
};

inline std::uint16_t Any::id() const {
  if (const auto* opaque = as<Opaque>()) return opaque->id;
  return node_ != nullptr ? node_->type->id : no_message;
}

/// What a packet says besides its fields.
struct Header {
  double time_s = 0;  ///< Unix time.
  SystemId source = no_system;
  SystemId destination = no_system;
  EntityId source_entity = no_entity;
  EntityId destination_entity = no_entity;
};

/// On whose authority a message acts.
enum class Role : std::uint8_t { onboard, operator_ };

/// How a message reached this vessel. It never goes on the wire, so nobody can claim it.
struct Origin {
  EntityId link = no_entity;  ///< The transport that received it; no_entity for the vessel's own.
  Role role = Role::onboard;
  bool is_authenticated = false;  ///< It came over the link, from a peer that has the key.
  bool is_answer = false;         ///< A task aboard sent it in answer to a request.

  bool is_local() const { return link == no_entity; }
};

struct Message {
  Header header;
  Any body;
  Origin origin;
};

}  // namespace lutra::imc
