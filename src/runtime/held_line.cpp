#include "runtime/held_line.hpp"

#include <algorithm>
#include <utility>

namespace lutra {
namespace {

// How long the line stays open without a driver. This outlasts a failed task's wait for its restart, and still frees
// the port for other programs after a driver is stopped.
constexpr Duration held_for = 90s;
constexpr std::size_t max_unread_pieces = 4096;

}  // namespace

class HeldLine::Handle final : public Line {
public:
  explicit Handle(std::shared_ptr<HeldLine> held) : held_{std::move(held)} {}

  ~Handle() override {
    const std::scoped_lock lock{held_->mutex_};
    held_->driver_ = {};
    held_->closes_at_ = held_->clock_.now() + held_for;
    // An empty event wakes the owner, which then asks for next_due() again.
    held_->inbox_->post([] {}, true);
  }

  void write(std::string_view text) override {
    const std::scoped_lock lock{held_->mutex_};
    if (held_->is_open_) held_->line_->write(text);
  }

private:
  std::shared_ptr<HeldLine> held_;
};

std::unique_ptr<Line> HeldLine::open(Devices& devices, const LineAddress& address, LineEvents events) {
  const std::scoped_lock lock{mutex_};
  driver_ = std::move(events);
  closes_at_ = Instant::max();
  offered_ = 0;
  if (!line_ || address.baud != baud_) connect(devices, address);
  if (is_open_) driver_.opened.answer();
  offer_unread();
  return std::make_unique<Handle>(shared_from_this());
}

void HeldLine::connect(Devices& devices, const LineAddress& address) {
  close();
  baud_ = address.baud;
  const auto if_current = [this, opening = openings_](const std::function<void()>& action) {
    const std::scoped_lock lock{mutex_};
    if (opening == openings_) action();
  };
  const auto opened = [this, if_current] {
    if_current([&] {
      is_open_ = true;
      driver_.opened.answer();
    });
  };
  const auto received = [this, if_current](Bytes bytes) { if_current([&] { receive(std::move(bytes)); }); };
  const auto lost = [this, if_current](const std::string& why) {
    if_current([&] {
      close();
      driver_.lost.answer(why);
    });
  };
  line_ = devices.open_line(address, {{inbox_, opened}, {inbox_, received}, {inbox_, lost}});
}

void HeldLine::close() {
  ++openings_;
  is_open_ = false;
  line_.reset();
}

void HeldLine::receive(Bytes bytes) {
  std::vector<imc::Message> detections = decode_(as_text(bytes), clock_.wall_time_s());
  if (unread_.size() >= offered_ + max_unread_pieces)
    unread_.erase(unread_.begin() + static_cast<std::ptrdiff_t>(offered_));
  unread_.push_back({std::move(bytes), std::move(detections), clock_.now() + patience_});
  offer_unread();
}

void HeldLine::offer_unread() {
  if (offered_ > 0 || unread_.empty()) return;
  Bytes bytes;
  for (const Piece& piece : unread_) append(bytes, piece.bytes);
  offered_ = unread_.size();
  driver_.received.answer(std::move(bytes));
}

void HeldLine::confirm() {
  const std::scoped_lock lock{mutex_};
  unread_.erase(unread_.begin(), unread_.begin() + static_cast<std::ptrdiff_t>(std::exchange(offered_, 0)));
  offer_unread();
}

std::vector<imc::Message> HeldLine::take_overdue(Instant now) {
  const std::scoped_lock lock{mutex_};
  const bool closes = now >= closes_at_;
  std::vector<imc::Message> overdue;
  for (Piece& piece : unread_) {
    if (closes || piece.due <= now) std::ranges::move(std::exchange(piece.detections, {}), std::back_inserter(overdue));
  }
  if (closes) {
    close();
    closes_at_ = Instant::max();
    unread_.clear();
    offered_ = 0;
  }
  return overdue;
}

Instant HeldLine::next_due() const {
  const std::scoped_lock lock{mutex_};
  const auto first = std::ranges::find_if(unread_, [](const Piece& piece) { return !piece.detections.empty(); });
  return std::min(closes_at_, first != unread_.end() ? first->due : Instant::max());
}

}  // namespace lutra
