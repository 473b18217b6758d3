#pragma once

#include "server/sculpt/document.hpp"

namespace burin::sculpt {

/// Makes in `now` the change that leads from `from` to `to`, and keeps all else that has happened
/// since `from`. Where nothing else has, the result is `to` to the bit. Throws a BadEdit if the
/// change would destroy other work, or needs something that is gone.
Document rebase(const Document& now, const Document& from, const Document& to);

/// The memory that `document` holds and `other` does not.
std::size_t bytes_only_in(const Document& document, const Document& other);

}  // namespace burin::sculpt
