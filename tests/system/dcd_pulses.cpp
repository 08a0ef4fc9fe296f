// Loaded into qemu, this gives a pseudo-terminal the modem lines that it lacks, with DCD high at the start of each
// second. The guest's kernel then gets real interrupts from its serial port.

#include <ctime>

#include <asm/ioctls.h>
#include <sys/syscall.h>
#include <unistd.h>

extern "C" int ioctl(int descriptor, unsigned long request, void* argument) {
  constexpr int carrier_detect = 0x40;
  constexpr long pulse_ns = 300'000'000;
  if (request == TIOCMSET) return 0;
  if (request != TIOCMGET) return static_cast<int>(syscall(SYS_ioctl, descriptor, request, argument));
  timespec now{};
  clock_gettime(CLOCK_REALTIME, &now);
  *static_cast<int*>(argument) = now.tv_nsec < pulse_ns ? carrier_detect : 0;
  return 0;
}
