#include <catch2/catch.hpp>

#include "devices/thelma_listening.hpp"

using namespace lutra;
using Catch::Contains;
using devices::choose_listening;
using devices::ThelmaListening;

TEST_CASE("the narrowest setting that hears the tags is chosen") {
  CHECK(choose_listening({69}, {"S64K"}) == ThelmaListening{69, 4});
  CHECK(choose_listening({69, 67, 69}, {"s256", "S64K"}) == ThelmaListening{67, 31});
  CHECK(choose_listening({71, 67}, {"OPs", "S256"}) == ThelmaListening{67, 68});
  CHECK(choose_listening({}, {"HS256"}, {63, 61}) == ThelmaListening{63, 65});
  CHECK(choose_listening({77}, {}, {63, 61}) == ThelmaListening{77, 1});
}

TEST_CASE("tags that no setting hears are refused, with what the receiver can do") {
  CHECK_THROWS_WITH(choose_listening({180}, {}), Contains("63 to 77 kHz, not at 180"));
  CHECK_THROWS_WITH(choose_listening({65, 71}, {}), Contains("65, 71 kHz at once"));
  CHECK_THROWS_WITH(choose_listening({}, {"R256", "S64K"}), Contains("(R256, R04K, R64K, S256)"));
  CHECK_THROWS_WITH(choose_listening({}, {"A69-1602"}), Contains("no protocol 'A69-1602'; it has R256"));
}

TEST_CASE("a receiver's replies are read with or without line ends") {
  CHECK(devices::find_listening("FC=69LM=01FC=67\rLM=62EX!").value_or(ThelmaListening{}).text() ==
        "67, 69, 71 kHz for R01M, S64K");
  CHECK(devices::find_listening("FC=69LM=19").value_or(ThelmaListening{}).text() == "69 kHz in the unknown mode LM=19");
  CHECK_FALSE(devices::find_listening("FC=69LM=0"));
  CHECK(devices::find_firmware("TBRCFV=1.0.2FC=69") == "1.0.2");
  CHECK(devices::find_firmware("FV=v1.0.6\r") == "1.0.6");
}
