// The parameters of a material that are one number, as
//   BURIN_MATERIAL_NUMBER(key, default, min, max, label, slider_max, needs)
//
// A row gives scene files and edits the key, projects store it, the editor shows a slider for it, and
// shading code reads it as `material.KEY` on every back end. The slider ends at `slider_max`, and is
// hidden while the number that `needs` names is 0. Choose a default that changes no picture, since
// that is what older projects get.
//
// GLSL includes this file too.

BURIN_MATERIAL_NUMBER(roughness, 0.5, 0, 1, "Roughness", 1, "")
BURIN_MATERIAL_NUMBER(metallic, 0, 0, 1, "Metallic", 1, "")
BURIN_MATERIAL_NUMBER(specular, 0.5, 0, 1, "Specular", 1, "")
BURIN_MATERIAL_NUMBER(transmission, 0, 0, 1, "Transmission", 1, "")
BURIN_MATERIAL_NUMBER(ior, 1.5, 1, 4, "Refraction", 2.5, "transmission")
