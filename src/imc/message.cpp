#include "imc/message.hpp"

#include <cstring>

#include "imc/body_memory.hpp"
#include "imc/schema.hpp"

namespace lutra::imc {

constinit const MessageType Opaque::message_type{no_message, "Opaque", {}, {}, layout_of<Opaque>()};

Any::Node* Any::allocate(const MessageType& type) {
  return new (take_body_memory(sizeof(Node) + type.layout.size)) Node{1, &type};
}

Any Any::from_flat(const MessageType& type, const std::uint8_t* payload) {
  Any any;
  any.node_ = allocate(type);
  std::memcpy(static_cast<void*>(any.node_ + 1), payload, type.layout.flat_size);
  return any;
}

void Any::release() noexcept {
  // A sole owner cannot race with anyone, so it skips the slower atomic decrement.
  if (node_->owners.load(std::memory_order_acquire) != 1 &&
      node_->owners.fetch_sub(1, std::memory_order_acq_rel) != 1) {
    return;
  }
  if (const auto destroy = node_->type->layout.destroy) destroy(node_ + 1);
  give_body_memory(node_, sizeof(Node) + node_->type->layout.size);
}

std::string Any::name() const { return *this ? Schema::built_in().name_of(id()) : "nothing"; }

}  // namespace lutra::imc
