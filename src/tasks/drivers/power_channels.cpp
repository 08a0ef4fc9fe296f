#include "power_channels.hpp"

#include <utility>

#include "imc/msg/power_channel_state.hpp"
#include "imc/msg/query_power_channel_state.hpp"

namespace lutra {

namespace torqeedo = devices::torqeedo;

PowerChannels::Channel::Channel(Task* task, const std::string& board_label)
    : label{board_label},
      name{task,
           fmt::format("Power Channel {} - Name", label),
           {.about = "By which it is switched and reported. Likewise H_MOT1, H_AUX0–1, H_12V0–3, H_VR0–1 and H_5V",
            .change = Change::never}},
      initial_state{task,
                    fmt::format("Power Channel {} - State", label),
                    {.initial = -1,
                     .about = "1 switches it on and 0 off; -1 leaves it. H_5V cannot be 0",
                     .min = -1,
                     .max = 1,
                     .change = Change::never}} {
  name.info.is_listed = initial_state.info.is_listed = label == "H_MOT0";
  if (initial_state >= 0) wanted = initial_state == 1;
}

PowerChannels::PowerChannels(Task* task, std::function<bool(const CanFrame&)> send)
    : task_{*task},
      send_{std::move(send)},
      addressing_{
          task,
          "Power Channel Addressing",
          {.initial = "Auto",
           .about =
               "Whose numbering of the outputs the board has. Auto takes LSTS if the section names H_12V3 or Rail 4",
           .choices = "Auto, NTNU, LSTS",
           .change = Change::never}} {
  for (const std::string& label : torqeedo::output_labels()) channels_.emplace_back(task, label);
  for (Channel& channel : channels_) {
    const auto output = torqeedo::find_output(channel.label, addressing());
    if (!output && (channel.wanted || !channel.name->empty()))
      throw InputError{"{} is not an output by this 'Power Channel Addressing'", channel.label};
    channel.output = output.value_or(torqeedo::Output{});
    if (channel.wanted == false && torqeedo::may_feed_computer(channel.output))
      throw InputError{"H_5V may feed this computer, so its State cannot be 0"};
  }
  task->subscribe<imc::PowerChannelControl>([this](const imc::PowerChannelControl& order) {
    for (Channel& channel : channels_) {
      if (!order.name.empty() && *channel.name == order.name) obey(channel, order);
    }
  });
  task->subscribe<imc::QueryPowerChannelState>([this](const auto&, const imc::Message& query) {
    for (const Channel& channel : channels_) tell(channel, Sending::back_to(query.header));
  });
}

torqeedo::Addressing PowerChannels::addressing() const {
  bool is_lsts = *addressing_ == "LSTS";
  const Section* section = task_.vessel().config.find(task_.entities().all().at(task_.entity()).component);
  if (*addressing_ == "Auto" && section != nullptr) {
    is_lsts = std::ranges::any_of(section->settings, [](const Setting& key) {
      return key.key.starts_with("Power Channel H_12V3") || key.key.starts_with("Rail 4");
    });
  }
  return is_lsts ? torqeedo::Addressing::lsts : torqeedo::Addressing::ntnu;
}

void PowerChannels::order_all() {
  for (Channel& channel : channels_) channel.is_pending = channel.wanted.has_value();
  flush();
}

void PowerChannels::flush() {
  for (Channel& channel : channels_) {
    if (channel.is_pending) channel.is_pending = !send_(torqeedo::output_frame(channel.output, *channel.wanted));
  }
}

void PowerChannels::hear(std::size_t rail, std::uint32_t output_bits) {
  for (Channel& channel : channels_) {
    const bool is_on = (output_bits >> channel.output.channel & 1) != 0;
    if (channel.output.rail == rail && std::exchange(channel.reported, is_on) != is_on) tell(channel, {});
  }
}

void PowerChannels::switch_motors_off() {
  for (Channel& channel : channels_) {
    if (channel.label.starts_with("H_MOT")) set(channel, false);
  }
}

void PowerChannels::obey(Channel& channel, const imc::PowerChannelControl& order) {
  using Op = imc::PowerChannelControl::Op;
  const auto later = [&](double delay_s, bool is_on) {
    channel.timer = task_.after(from_seconds(delay_s), [this, &channel, is_on] { set(channel, is_on); });
  };
  task_.cancel(channel.timer);
  switch (order.op) {
    case Op::turn_on:
    case Op::turn_off: return set(channel, order.op == Op::turn_on);
    case Op::toggle: return set(channel, !channel.wanted.value_or(channel.reported.value_or(false)));
    case Op::sched_on:
    case Op::sched_off: return later(order.sched_time - task_.wall_time_s(), order.op == Op::sched_on);
    case Op::restart: set(channel, false); return later(2, true);
    case Op::sched_reset: return;
    default: task_.log_warning("the state of {} is kept by its State key, and cannot be saved by message", order.name);
  }
}

void PowerChannels::set(Channel& channel, bool is_on) {
  if (!is_on && torqeedo::may_feed_computer(channel.output))
    return task_.log_warning("{} stays on: H_5V may feed this computer", *channel.name);
  channel.wanted = is_on;
  channel.is_pending = true;
  flush();
}

void PowerChannels::tell(const Channel& channel, const Sending& sending) {
  using State = imc::PowerChannelState::State;
  if (channel.reported && !channel.name->empty())
    task_.publish(imc::PowerChannelState{channel.name, *channel.reported ? State::on : State::off}, sending);
}

}  // namespace lutra
