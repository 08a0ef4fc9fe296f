#include "imc/codec.hpp"
#include "imc/msg/cache_control.hpp"
#include "imc/reflection.hpp"
#include "kit/damage_notice.hpp"
#include "storage/damage.hpp"
#include "storage/file.hpp"

namespace lutra {
namespace {

constexpr std::size_t max_messages = 256;

struct Stored {
  std::vector<imc::Message> messages;
  std::string damage;
};

// The file has no format number. A newer format is recognised by its packets' sync number, which counts up from IMC's
// present 0xFE54.
bool has_newer_sync_number(std::string_view bytes) {
  return bytes.size() >= 2 && bytes[1] == '\xFE' && bytes[0] > 0x54 && bytes[0] < 0x70;
}

Stored read_cache(const std::filesystem::path& file) {
  const std::string bytes = storage::read_stored_bytes(file, max_messages * imc::max_packet_size).value_or("");
  Stored stored;
  imc::FrameScanner scanner{as_bytes(bytes)};
  while (const auto frame = scanner.next()) stored.messages.push_back(imc::decode(*frame));
  if (stored.messages.empty() && has_newer_sync_number(bytes))
    throw NewerFormat{Place{file.string()}, "its packets are of a newer IMC than this Lutra reads"};
  if (scanner.damaged_bytes() > 0) {
    stored.damage =
        storage::set_aside_and_describe(file, fmt::format("{} bytes are no packets", scanner.damaged_bytes()),
                                        fmt::format("messages saved: {}", stored.messages.size()));
  }
  return stored;
}

class Cache final : public Task {
public:
  explicit Cache(Context& context) : Task{context} {
    subscribe<imc::CacheControl>([this](const imc::CacheControl& request, const imc::Message& message) {
      if (request.op == Op::store && request.message) store({message.header, request.message});
      if (request.op == Op::load) publish_all();
      if (request.op == Op::copy) copy(request.snapshot, message.header);
      if (request.op == Op::clear) clear();
    });
  }

  void on_start() override {
    offload([file = file()] { return read_cache(file); }, [this](const Stored& stored) { load(stored); });
  }

private:
  using Op = imc::CacheControl::Op;

  std::filesystem::path file() const { return vessel().db_folder / "Cache.lsf"; }

  static std::pair<std::uint16_t, double> slot_of(const imc::Message& message) {
    return {message.body.id(), imc::key_of(message.body)};
  }

  void load(const Stored& stored) {
    damage_.tell(file(), stored.damage);
    if (std::exchange(is_loaded_, true)) return;
    const bool has_news = !messages_.empty();
    for (const imc::Message& message : stored.messages) messages_.try_emplace(slot_of(message), message);
    if (has_news || !stored.damage.empty()) save(file());
    publish_all();
  }

  void store(const imc::Message& message) {
    if (messages_.size() >= max_messages && !messages_.contains(slot_of(message)))
      return report_fault("the cache is full");
    messages_[slot_of(message)] = message;
    if (is_loaded_) save_soon();
  }

  void clear() {
    messages_.clear();
    is_loaded_ = true;
    save_soon();
  }

  // They come from this entity with their old stamps, so nobody takes a cached fix for the receiver's.
  void publish_all() {
    std::vector<imc::Message> ordered;
    ordered.reserve(messages_.size());
    for (const auto& [slot, message] : messages_) ordered.push_back(message);
    std::ranges::stable_sort(
        ordered, {}, [this](const imc::Message& message) { return std::ranges::find(*order_, message.body.name()); });
    for (const imc::Message& message : ordered) {
      if (message.body.as<imc::CacheControl>() == nullptr) publish(message.body, {.time_s = message.header.time_s});
    }
  }

  void copy(const std::string& snapshot, const imc::Header& asker) {
    const std::filesystem::path name = std::filesystem::path{snapshot}.lexically_normal();
    if (!name.has_filename() || name.is_absolute() || *name.begin() == "..")
      return log_warning("a snapshot's name must lie inside the log folder, not '{}'", snapshot);
    save(vessel().log_folder / name,
         [this, snapshot, asker] { reply(asker, imc::CacheControl{Op::copy_complete, snapshot}); });
  }

  // A task that stores at every fix must not wear the card out.
  void save_soon() {
    if (std::exchange(is_unsaved_, true)) return;
    after(1s, [this] { on_stop(); });
  }

  void on_stop() override {
    if (std::exchange(is_unsaved_, false)) save(file());
  }

  void save(const std::filesystem::path& path, const std::function<void()>& saved = [] {}) {
    Bytes packets;
    for (const auto& [slot, message] : messages_) imc::encode(message, packets);
    try_offload([path, packets] { storage::replace_file(path, packets); },
                [this, saved](const std::optional<std::string>& problem) {
                  if (problem) return report_fault("{}", *problem);
                  damage_.text().empty() ? report_ok() : report_fault("{}", damage_.text());
                  saved();
                });
  }

  Parameter<Names> order_{
      this, "Loading Order", {.about = "The types to publish first", .holds = Holds::message_names}};
  std::map<std::pair<std::uint16_t, double>, imc::Message> messages_;
  kit::DamageNotice damage_{this};
  bool is_loaded_ = false;
  bool is_unsaved_ = false;
};
LUTRA_TASK(Cache, "Transports.Cache",
           "Keeps the messages that tasks hand it in CacheControl, and publishes them again after a restart.");

}  // namespace
}  // namespace lutra
