#pragma once

#include "renderer/formats/model_maps.hpp"

namespace burin::formats {

/// The materials of an OBJ's libraries, with the extension for physically based ones. assimp loses
/// most options of maps, and names with a # or several blanks.
class MtlLibrary {
 public:
  /// Each of `statements` names one file or several. One that is missing is a warning.
  MtlLibrary(const std::vector<std::string>& statements, const Folder& folder, SourceModel& source);

  /// One that no library has keeps its name, and is not the model's own.
  SourceMaterial material(const std::string& name, ModelMaps& maps, SourceModel& source) const;

 private:
  std::map<std::string, std::string> texts_;  ///< By name, the statements after its `newmtl`.
  bool is_whole_ = true;
};

}  // namespace burin::formats
