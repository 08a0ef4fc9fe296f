#include "platform/socket_set.hpp"

#include <ifaddrs.h>
#include <net/if.h>

#include "base/error.hpp"

namespace lutra::platform {
namespace {

constexpr auto interface_check_period = 5s;

Address address_of(const sockaddr* address) {
  return {address != nullptr ? ntohl(reinterpret_cast<const sockaddr_in*>(address)->sin_addr.s_addr) : 0};
}

template <class T>
int set_option(int descriptor, int level, int name, const T& value) {
  return setsockopt(descriptor, level, name, &value, sizeof value);
}

}  // namespace

std::vector<Interface> list_interfaces(const Names& names) {
  std::vector<Interface> interfaces;
  ifaddrs* list = nullptr;
  if (getifaddrs(&list) != 0) return interfaces;
  for (const ifaddrs* entry = list; entry != nullptr; entry = entry->ifa_next) {
    if (entry->ifa_addr == nullptr || entry->ifa_addr->sa_family != AF_INET || (entry->ifa_flags & IFF_UP) == 0)
      continue;
    if (!names.empty() && !contains(names, entry->ifa_name)) continue;
    Interface& interface =
        interfaces.emplace_back(entry->ifa_name, address_of(entry->ifa_addr), address_of(entry->ifa_netmask));
    if ((entry->ifa_flags & IFF_BROADCAST) != 0)
      interface.broadcast = Address{interface.address.bits | ~interface.netmask.bits};
    interface.has_multicast = (entry->ifa_flags & IFF_MULTICAST) != 0;
  }
  freeifaddrs(list);
  return interfaces;
}

std::shared_ptr<SocketSet> SocketSet::open(IoThread& io, int type, const Binding& binding,
                                           std::function<bool(int)> on_readable) {
  auto set = std::make_shared<SocketSet>(io, type, binding, std::move(on_readable));
  io.call([&] {
    set->bind_first_free_port();
    if (binding.interfaces != Names{"lo"} && (!binding.interfaces.empty() || binding.multicast_group))
      set->follow_interfaces();
  });
  return set;
}

SocketSet::SocketSet(IoThread& io, int type, Binding binding, std::function<bool(int)> on_readable)
    : io_{io}, type_{type}, binding_{std::move(binding)}, on_readable_{std::move(on_readable)}, timer_{io.context()} {}

void SocketSet::close() {
  io_.call([this] {
    const std::scoped_lock lock{mutex_};
    is_closed_ = true;
    timer_.cancel();
    sockets_.clear();
  });
}

bool SocketSet::with_socket(Address to, const std::string& interface, const std::function<bool(int)>& use) {
  const std::scoped_lock lock{mutex_};
  for (const bool on_its_subnet : {true, false}) {
    for (const auto& [name, bound] : sockets_) {
      const Interface& own = bound->interface;
      if (!name.empty() && (own.address.is_loopback() != to.is_loopback() || (!interface.empty() && name != interface)))
        continue;
      const bool is_near = ((own.address.bits ^ to.bits) & own.netmask.bits) == 0;
      if (is_near == on_its_subnet && use(bound->descriptor.native_handle())) return true;
    }
  }
  return false;
}

void SocketSet::bind_first_free_port() {
  const int last_port = std::min(binding_.port + binding_.ports_to_try - 1, 0xFFFF);
  int error = EINVAL;
  for (int port = binding_.port; port <= last_port; ++port) {
    port_ = static_cast<std::uint16_t>(port);
    error = bind_missing();
    if (error == 0) return;
    sockets_.clear();
  }
  throw Error{"cannot listen on {} port {}{}: {}", type_ == SOCK_DGRAM ? "UDP" : "TCP", binding_.port,
              last_port > binding_.port ? fmt::format(" to {}", last_port) : "",
              std::generic_category().message(error)};
}

// Returns the last errno, or 0.
int SocketSet::bind_missing() {
  const std::vector<Interface> present = list_interfaces(binding_.interfaces);
  const std::scoped_lock lock{mutex_};
  // A VPN that reconnects makes a new interface with the old name.
  std::erase_if(sockets_, [](const auto& entry) {
    return !entry.first.empty() && if_nametoindex(entry.first.c_str()) != entry.second->index;
  });

  int error = 0;
  for (const Interface& interface : binding_.interfaces.empty() ? std::vector<Interface>(1) : present) {
    if (sockets_.contains(interface.name)) continue;
    if (const int failure = bind_to(interface)) error = failure;
  }
  for (const Interface& interface : present) {
    const auto bound = sockets_.find(binding_.interfaces.empty() ? "" : interface.name);
    if (!binding_.multicast_group || !interface.has_multicast || bound == sockets_.end()) continue;
    // Joining a second time fails, and does no harm.
    set_option(bound->second->descriptor.native_handle(), IPPROTO_IP, IP_ADD_MEMBERSHIP,
               ip_mreq{{htonl(binding_.multicast_group->bits)}, {htonl(interface.address.bits)}});
  }
  return error;
}

int SocketSet::bind_to(const Interface& interface) {
  const int descriptor = socket(AF_INET, type_ | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);
  if (descriptor < 0) return errno;
  auto bound =
      std::make_shared<Bound>(Bound{{io_.context(), descriptor}, interface, if_nametoindex(interface.name.c_str())});
  set_option(descriptor, SOL_SOCKET, type_ == SOCK_DGRAM ? SO_BROADCAST : SO_REUSEADDR, 1);

  // Tied to the device rather than to its address, or broadcast and multicast would not arrive.
  sockaddr_in address{
      AF_INET, htons(port_), {htonl(interface.address.is_loopback() ? interface.address.bits : INADDR_ANY)}};
  socklen_t size = sizeof address;
  auto* generic = reinterpret_cast<sockaddr*>(&address);
  if ((!interface.name.empty() &&
       setsockopt(descriptor, SOL_SOCKET, SO_BINDTODEVICE, interface.name.data(), interface.name.size()) != 0) ||
      bind(descriptor, generic, size) != 0 || (type_ == SOCK_STREAM && listen(descriptor, 16) != 0) ||
      getsockname(descriptor, generic, &size) != 0) {
    return errno;
  }
  port_ = ntohs(address.sin_port);
  sockets_[interface.name] = bound;
  wait(bound);
  return 0;
}

void SocketSet::wait(const std::shared_ptr<Bound>& bound) {
  bound->descriptor.async_wait(asio::posix::descriptor_base::wait_read, [self = shared_from_this(),
                                                                         weak = std::weak_ptr{bound}](ErrorCode error) {
    const auto alive = weak.lock();
    if (error || !alive) return;
    // A flood on one socket must leave time for the others.
    for (int turns = 64; turns > 0 && self->on_readable_(alive->descriptor.native_handle());) --turns;
    self->wait(alive);
  });
}

void SocketSet::follow_interfaces() {
  timer_.expires_after(interface_check_period);
  timer_.async_wait([self = shared_from_this()](ErrorCode error) {
    if (error || self->is_closed_) return;
    self->bind_missing();
    self->follow_interfaces();
  });
}

std::unique_ptr<Listener> accept_connections(IoThread& io, const Binding& binding,
                                             std::function<void(asio::ip::tcp::socket)> accepted) {
  const auto accept_one = [&io, accepted = std::move(accepted)](int listening) {
    const int descriptor = accept4(listening, nullptr, nullptr, SOCK_CLOEXEC);
    if (descriptor >= 0) accepted({io.context(), asio::ip::tcp::v4(), descriptor});
    return descriptor >= 0;
  };
  return std::make_unique<SetHolder<Listener>>(SocketSet::open(io, SOCK_STREAM, binding, accept_one));
}

}  // namespace lutra::platform
