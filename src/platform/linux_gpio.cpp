// GPIO lines, by the kernel's own interface. It is the same on every Debian, which libgpiod's is not.

#include <algorithm>
#include <filesystem>

#include <linux/gpio.h>
#include <sys/ioctl.h>

#include "platform/descriptor.hpp"
#include "platform/linux_devices.hpp"

namespace lutra::platform {
namespace {

// A chip is named by its number, name, path or label, as in 0, gpiochip0, /dev/gpiochip0 and pinctrl-bcm2711.
std::string gpio_chip_path(const std::string& chip) {
  if (chip.starts_with('/')) return chip;
  if (to_number(chip)) return "/dev/gpiochip" + chip;
  if (chip.starts_with("gpiochip")) return "/dev/" + chip;
  std::error_code ignored;
  for (const auto& entry : std::filesystem::directory_iterator{"/dev", ignored}) {
    if (!entry.path().filename().string().starts_with("gpiochip")) continue;
    gpiochip_info info{};
    if (ioctl(Descriptor::open(entry.path(), O_RDWR).get(), GPIO_GET_CHIPINFO_IOCTL, &info) == 0 && chip == info.label)
      return entry.path();
  }
  throw Error{"there is no GPIO chip with the label {}", chip};
}

// The kernel starts an output low, and keeps the line for as long as the returned descriptor is open.
Descriptor request_gpio_line(const std::string& chip, int line, bool is_output, const std::string& what) {
  const Descriptor device{open(gpio_chip_path(chip).c_str(), O_RDWR | O_CLOEXEC | O_NOCTTY), what};
  gpio_v2_line_request request{};
  request.offsets[0] = static_cast<unsigned>(line);
  request.num_lines = 1;
  request.config.flags = is_output ? GPIO_V2_LINE_FLAG_OUTPUT : GPIO_V2_LINE_FLAG_INPUT;
  std::ranges::copy("lutra", request.consumer);
  if (ioctl(device.get(), GPIO_V2_GET_LINE_IOCTL, &request) != 0) throw_errno(what);
  return {request.fd, what};
}

class LinuxGpioLine final : public GpioLine {
public:
  LinuxGpioLine(const std::string& chip, int line, bool is_output)
      : what_{fmt::format("cannot use GPIO{} of {}", line, chip)},
        line_{request_gpio_line(chip, line, is_output, what_)} {}

  void set(bool is_high) override {
    gpio_v2_line_values values{.bits = is_high ? 1U : 0U, .mask = 1};
    if (ioctl(line_.get(), GPIO_V2_LINE_SET_VALUES_IOCTL, &values) != 0) throw_errno(what_);
  }

  bool get() override {
    gpio_v2_line_values values{.bits = 0, .mask = 1};
    if (ioctl(line_.get(), GPIO_V2_LINE_GET_VALUES_IOCTL, &values) != 0) throw_errno(what_);
    return values.bits != 0;
  }

private:
  std::string what_;
  Descriptor line_;
};

}  // namespace

std::unique_ptr<GpioLine> LinuxDevices::open_gpio(const std::string& chip, int line, bool is_output) {
  return std::make_unique<LinuxGpioLine>(chip, line, is_output);
}

}  // namespace lutra::platform
