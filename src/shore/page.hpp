#pragma once

#include <span>
#include <string_view>

namespace lutra::shore {

/// One of the files that the build makes from `page/`.
struct PageFile {
  std::string_view name;
  std::string_view content_type;
  std::string_view content;
};

std::span<const PageFile> page_files();

}  // namespace lutra::shore
