#pragma once

#include <vulkan/vulkan.h>

#include <functional>
#include <string_view>
#include <utility>

namespace burin::tracer::vulkan {

/// Throws DeviceLost or an Error unless `result` is a success. `doing` completes "cannot ...".
void check(VkResult result, std::string_view doing);

/// Owns a Vulkan object.
template <typename Object>
class Handle {
 public:
  Handle() = default;
  Handle(Object object, std::function<void(Object)> destroy)
      : object_(object), destroy_(std::move(destroy)) {}
  Handle(Handle&& other) noexcept { *this = std::move(other); }
  Handle& operator=(Handle&& other) noexcept {
    std::swap(object_, other.object_);
    std::swap(destroy_, other.destroy_);
    return *this;
  }
  ~Handle() {
    if (object_) destroy_(object_);
  }

  Object get() const { return object_; }

 private:
  Object object_{};
  std::function<void(Object)> destroy_;
};

/// Creates an object through a pair of vkCreate and vkDestroy functions of the usual shape.
template <typename Parent, typename Info, typename Object>
Handle<Object> create(Parent parent,
                      VkResult (*make)(Parent, const Info*, const VkAllocationCallbacks*, Object*),
                      void (*destroy)(Parent, Object, const VkAllocationCallbacks*),
                      const Info& info, std::string_view doing) {
  Object object{};
  check(make(parent, &info, nullptr, &object), doing);
  return {object, [parent, destroy](Object doomed) { destroy(parent, doomed, nullptr); }};
}

}  // namespace burin::tracer::vulkan
