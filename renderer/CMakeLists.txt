# A library: scene in, pixels out.
add_part(scene PUBLIC burin_base)
add_part(textures PUBLIC burin_scene PRIVATE Boost::headers PkgConfig::stb)
add_part(examples PUBLIC burin_scene PRIVATE burin_textures)
add_part(geometry PUBLIC burin_scene PRIVATE ${OPENSUBDIV_LIBRARY})
add_part(tessellation PUBLIC burin_geometry)
add_part(baking PUBLIC burin_scene PRIVATE burin_geometry meshoptimizer::meshoptimizer)
add_part(formats PUBLIC burin_baking burin_tessellation
         PRIVATE burin_textures Boost::headers OpenEXR::OpenEXR PNG::PNG TIFF::TIFF ${TIFFXX_LIBRARY}
                 meshoptimizer::meshoptimizer OpenSSL::Crypto PkgConfig::assimp ${DRACO_LIBRARY} PkgConfig::libarchive
                 PkgConfig::libexif PkgConfig::libwebp PkgConfig::pugixml PkgConfig::stb PkgConfig::turbojpeg)
add_part(tracer PUBLIC burin_geometry Boost::headers PRIVATE burin_formats burin_shaders hwy::hwy Vulkan::Vulkan)

# The back ends. A unity build makes one unit of each folder.
set_target_properties(burin_tracer PROPERTIES UNITY_BUILD_MODE GROUP)
foreach(folder tracer tracer/vulkan tracer/cpu)
  file(GLOB group CONFIGURE_DEPENDS ${folder}/*.cpp)
  cmake_path(GET folder FILENAME name)
  target_sources(burin_tracer PRIVATE ${group})
  set_source_files_properties(${group} PROPERTIES UNITY_GROUP ${name})
endforeach()

# Each of these includes itself once for each instruction set. Their structs of vectors are large,
# and must still be taken apart into registers. SVE's vectors cannot be members of a struct.
file(GLOB kernels CONFIGURE_DEPENDS tracer/cpu/kernels/*.cpp)
target_sources(burin_tracer PRIVATE ${kernels})
set_source_files_properties(${kernels} PROPERTIES COMPILE_OPTIONS
                            "$<$<CXX_COMPILER_ID:GNU>:--param=sra-max-scalarization-size-Ospeed=8192>")
set(BURIN_DISABLED_TARGETS "HWY_SSSE3|HWY_SVE|HWY_SVE2|HWY_SVE_256|HWY_SVE2_128" CACHE STRING
    "Highway's instruction sets that are not compiled")
target_compile_definitions(burin_tracer PRIVATE "HWY_DISABLED_TARGETS=(${BURIN_DISABLED_TARGETS})")
