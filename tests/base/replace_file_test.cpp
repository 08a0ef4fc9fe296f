#include <catch2/catch.hpp>
#include <sys/stat.h>

#include "storage/file.hpp"
#include "storage/scratch_folder.hpp"

using namespace lutra;

TEST_CASE("a file does not replace a pipe or a device, nor a link to one") {
  const storage::ScratchFolder folder;
  REQUIRE(::mkfifo((folder / "pipe").c_str(), 0600) == 0);
  std::filesystem::create_symlink("pipe", folder / "link");
  for (const char* name : {"pipe", "link"}) {
    CHECK_THROWS_WITH(storage::replace_file(folder / name, {}), Catch::Matchers::Contains("not a regular file"));
    CHECK(is_fifo(folder / name));
  }
  CHECK(std::distance(std::filesystem::directory_iterator{folder.path()}, {}) == 2);
}
