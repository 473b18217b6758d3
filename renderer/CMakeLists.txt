# A library: scene in, pixels out.
add_part(scene PUBLIC burin_base)
add_part(examples PUBLIC burin_scene)
add_part(geometry PUBLIC burin_scene)
add_part(formats PUBLIC burin_scene
         PRIVATE burin_geometry Boost::headers OpenEXR::OpenEXR PNG::PNG TIFF::TIFF ${TIFFXX_LIBRARY}
                 PkgConfig::assimp PkgConfig::stb PkgConfig::turbojpeg)
add_part(gpu PUBLIC burin_base PRIVATE burin_formats Vulkan::Vulkan)
add_part(tracer PUBLIC burin_geometry burin_gpu PRIVATE burin_shaders Vulkan::Vulkan)
