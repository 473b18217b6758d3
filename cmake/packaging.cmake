# What `cmake --install` and `cpack` deliver.
include(GNUInstallDirs)
set(deploy ${PROJECT_SOURCE_DIR}/deploy)

add_custom_command(OUTPUT burin.1.gz
                   COMMAND ${deploy}/make-man-page $<TARGET_FILE:burin> burin.1.gz
                   DEPENDS burin ${deploy}/make-man-page)
add_custom_target(manual ALL DEPENDS burin.1.gz)

install(TARGETS burin)
install(FILES ${PROJECT_BINARY_DIR}/burin.1.gz DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
install(FILES ${deploy}/completion.bash RENAME burin
        DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions)
install(FILES README.md CONTRIBUTING.md DESTINATION ${CMAKE_INSTALL_DOCDIR})
install(DIRECTORY docs DESTINATION ${CMAKE_INSTALL_DOCDIR})
install(FILES ${deploy}/nginx.conf ${deploy}/burin.json DESTINATION ${CMAKE_INSTALL_DOCDIR}/deploy)
# systemd finds the program in /usr/local/bin or /usr/bin.
install(FILES ${deploy}/burin.service DESTINATION lib/systemd/system)
# Only the package writes outside the prefix.
install(FILES ${deploy}/burin.json DESTINATION /etc/burin COMPONENT configuration EXCLUDE_FROM_ALL)

set(CPACK_GENERATOR DEB)
set(CPACK_INSTALL_CMAKE_PROJECTS "${PROJECT_BINARY_DIR};burin;ALL;/"
                                 "${PROJECT_BINARY_DIR};burin;configuration;/")
set(CPACK_STRIP_FILES ON)
set(CPACK_PACKAGE_CONTACT "The Burin project" CACHE STRING "The package's maintainer")
set(CPACK_PACKAGE_DESCRIPTION_SUMMARY "sculpting and path tracing of displacement maps")
set(CPACK_DEBIAN_PACKAGE_DESCRIPTION
    "A server that lets artists sculpt displacement maps from a browser,\nand that renders jobs for pipelines, on a GPU or on the CPU.")
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION graphics)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_DEPENDS "adduser, fonts-dejavu-core")
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS "ca-certificates, mesa-vulkan-drivers | vulkan-icd")
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "slurm-client, nginx")
set(CPACK_DEBIAN_PACKAGE_CONTROL_EXTRA ${deploy}/debian/conffiles ${deploy}/debian/postinst
                                       ${deploy}/debian/prerm ${deploy}/debian/postrm)
set(CPACK_DEBIAN_PACKAGE_CONTROL_STRICT_PERMISSION ON)
include(CPack)
