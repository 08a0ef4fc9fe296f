#pragma once

#include <memory>

#include "devices/thelma_coverage.hpp"
#include "runtime/task.hpp"
#include "study/tag_sheet.hpp"

namespace lutra::kit {

/// The study's tags, from `[General] Tag Sheet`. The sheet is empty if that key is.
///
/// All tasks share one copy, which is read when the first of them is built. So `lutra check` finds its mistakes, and a
/// task that restarts gets the same sheet whatever has become of the file.
class TagSheetKey {
public:
  /// @throws InputError if the sheet cannot be read.
  explicit TagSheetKey(Task* task);

  const study::TagSheet& operator*() const { return *sheet_; }
  const study::TagSheet* operator->() const { return sheet_.get(); }
  const std::shared_ptr<const study::TagSheet>& shared() const { return sheet_; }

private:
  Parameter<std::string> file_;
  std::shared_ptr<const study::TagSheet> sheet_;
};

/// What a hydrophone is to listen for.
std::vector<devices::SoughtTag> sought_tags(const study::TagSheet& sheet);

}  // namespace lutra::kit
