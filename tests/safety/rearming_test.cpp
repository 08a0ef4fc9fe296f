#include "safety/rearming.hpp"

#include <catch2/catch.hpp>

using namespace lutra;
using mission::Rearming;

namespace {

imc::GpsFix fix_at(std::uint8_t day, float second_of_day) {
  using Valid = imc::GpsFix::Validity;
  return {.validity = Valid::valid_pos | Valid::valid_date | Valid::valid_time,
          .utc_year = 2026,
          .utc_month = 6,
          .utc_day = day,
          .utc_time = second_of_day};
}

Rearming stopped_before_midnight() {
  Rearming before;
  before.hear(fix_at(1, 86300.5F));
  Rearming after;
  after.read(before.stop_note());
  return after;
}

}  // namespace

TEST_CASE("an orderly stop counts as a restart for five minutes of the satellites' time") {
  const auto [day, second_of_day, is_due] = GENERATE(table<std::uint8_t, float, bool>(
      {{1, 86300.5F, true}, {2, 199.0F, true}, {2, 201.0F, false}, {2, 86310.0F, false}, {1, 86200.0F, false}}));
  Rearming rearming = stopped_before_midnight();
  CHECK_FALSE(rearming.is_due());
  rearming.hear(fix_at(day, second_of_day));
  CHECK(rearming.is_due() == is_due);
}

TEST_CASE("the time of a receiver that has no fix does not arm the boat") {
  Rearming rearming = stopped_before_midnight();
  imc::GpsFix fix = fix_at(1, 86310);
  fix.validity = imc::GpsFix::Validity::valid_date | imc::GpsFix::Validity::valid_time;
  rearming.hear(fix);
  CHECK_FALSE(rearming.is_due());
  CHECK(rearming.stop_note().empty());
}

TEST_CASE("only a note that is understood arms the boat") {
  Rearming rearming;
  rearming.hear(fix_at(1, 10));
  const Rearming::Note good = rearming.stop_note();
  rearming.read(GENERATE_COPY(Rearming::Note{}, Rearming::Note{good[0]}, Rearming::Note{good[0], good[1] + "x"},
                              Rearming::Note{"moored", good[1]}));
  CHECK_FALSE(rearming.is_due());
  rearming.read(good);
  CHECK(rearming.is_due());
}
