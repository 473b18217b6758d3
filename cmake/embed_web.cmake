# Writes OUTPUT, which defines the functions of server/api/web_files.hpp from the files in FOLDER.
file(GLOB names RELATIVE ${FOLDER} ${FOLDER}/*)
foreach(name ${names})
  file(READ ${FOLDER}/${name} hex HEX)
  string(LENGTH "${hex}" digits)
  math(EXPR bytes "${digits} / 2")
  string(REGEX REPLACE "(..)" "\\\\x\\1" escaped "${hex}")
  string(APPEND lookups "  if (name == \"${name}\") return std::string_view(\"${escaped}\", ${bytes});\n")
endforeach()
string(SHA1 digest "${lookups}")
string(SUBSTRING ${digest} 0 8 digest)
file(WRITE ${OUTPUT} "#include \"server/api/web_files.hpp\"
namespace burin::api {
// NOLINTNEXTLINE(readability-function-size)
std::optional<std::string_view> web_file(std::string_view name) {
${lookups}  return std::nullopt;
}
std::string_view build_version() { return \"${VERSION}+${digest}\"; }
}
")
