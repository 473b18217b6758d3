# Compiles each kernel to SPIR-V and embeds it as burin::shaders::NAME, declared in shaders/spirv.hpp.
file(GLOB includes CONFIGURE_DEPENDS *.glsl *.h */*.glsl ../base/material_numbers.inc)

function(add_kernel name source)
  add_custom_command(
    OUTPUT ${name}.inc
    COMMAND ${GLSLANG} --quiet --target-env vulkan1.2 -I${PROJECT_SOURCE_DIR} ${ARGN} -x -o ${name}.inc
            ${CMAKE_CURRENT_SOURCE_DIR}/vulkan/${source}
    DEPENDS vulkan/${source} ${includes})
  set(outputs ${outputs} ${name}.inc PARENT_SCOPE)
  set(table "${table}{\"${name}\", ${name}_words},\n" PARENT_SCOPE)
  set(declarations "${declarations}extern const Spirv ${name};\n" PARENT_SCOPE)
  set(definitions "${definitions}static const std::uint32_t ${name}_words[] = {
#include \"${name}.inc\"
};
const Spirv ${name} = ${name}_words;\n" PARENT_SCOPE)
endfunction()

foreach(kernel generate shade accumulate denoise_prepare denoise post_process)
  add_kernel(${kernel} ${kernel}.comp)
endforeach()
foreach(kernel extend shadow probe)
  add_kernel(${kernel} ${kernel}.comp)
  add_kernel(${kernel}_hardware ${kernel}.comp -DHARDWARE_TRAVERSAL)
endforeach()
add_kernel(probe_depth probe.comp -DDEPTH_ONLY)
add_kernel(probe_depth_hardware probe.comp -DDEPTH_ONLY -DHARDWARE_TRAVERSAL)

file(CONFIGURE OUTPUT spirv.hpp CONTENT "#pragma once
#include <cstdint>
#include <span>
namespace burin::shaders {
using Spirv = std::span<const std::uint32_t>;
${declarations}struct Kernel { const char* name; Spirv spirv; };
extern const std::span<const Kernel> all;
}\n")
file(CONFIGURE OUTPUT spirv.cpp CONTENT "#include \"spirv.hpp\"
namespace burin::shaders {
${definitions}static const Kernel kernels[] = {
${table}};
const std::span<const Kernel> all = kernels;
}\n")

add_library(burin_shaders STATIC ${CMAKE_CURRENT_BINARY_DIR}/spirv.cpp ${outputs})
target_include_directories(burin_shaders INTERFACE ${PROJECT_BINARY_DIR})
