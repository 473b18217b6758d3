#pragma once

#include "base/error.hpp"

namespace burin::store {

/// The disk is full, or cannot be written or read. What was stored is whole.
class StorageFailed : public Error {
 public:
  using Error::Error;
};

/// What is stored is damaged, or in a newer format.
class BadProject : public Error {
 public:
  using Error::Error;
};

}  // namespace burin::store
