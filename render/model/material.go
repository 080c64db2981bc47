package model

import (
	"math"

	"gonum.org/v1/gonum/spatial/r2"
)

// Material describes a surface in glTF's metallic-roughness terms. Each factor multiplies its map.
type Material struct {
	Name string `json:"name"`
	// Color is the base colour in linear light, and its alpha.
	Color     [4]float64 `json:"color"`
	Roughness float64    `json:"roughness"`
	Metalness float64    `json:"metalness"`
	// Emission is the emitted colour in linear light.
	Emission [3]float64 `json:"emission"`
	// NormalScale scales the tilt in the normal map, and OcclusionStrength the darkening in the occlusion map.
	NormalScale       float64 `json:"normal_scale"`
	OcclusionStrength float64 `json:"occlusion_strength"`
	// Opaque says that alpha is not transparency. Otherwise the surface is cut out where alpha
	// is below AlphaCutoff, or blended if that is zero.
	Opaque      bool    `json:"opaque"`
	AlphaCutoff float64 `json:"alpha_cutoff"`
	DoubleSided bool    `json:"double_sided"`
	// VertexTint makes vertex colours multiply the base colour, as in glTF. Otherwise they
	// replace it where there is no base colour map, and are not shown where there is one.
	VertexTint bool `json:"vertex_tint"`
	// Unlit shows the base colour as it is, without light or shade.
	Unlit bool `json:"unlit,omitempty"`
	// Tile is the UDIM number of the square of UVs that the maps cover, such as 1001, or zero.
	// A file's material with several tiles is several materials of one name.
	Tile int `json:"tile,omitempty"`

	Maps map[MapKind]Texture `json:"maps,omitempty"`
}

// NewMaterial returns a white, rough, opaque material without maps.
func NewMaterial(name string) Material {
	return Material{
		Name: name, Color: [4]float64{1, 1, 1, 1}, Roughness: 1, NormalScale: 1, OcclusionStrength: 1,
		Opaque: true, Maps: map[MapKind]Texture{},
	}
}

// ResetFactor sets the factor of a kind of map to one, so that the map alone counts.
func (m *Material) ResetFactor(kind MapKind) {
	switch kind {
	case BaseColor:
		m.Color = [4]float64{1, 1, 1, m.Color[3]}
	case Emission:
		m.Emission = [3]float64{1, 1, 1}
	case Roughness:
		m.Roughness = 1
	case Metalness:
		m.Metalness = 1
	}
}

// MapKind says what a texture stands for.
type MapKind string

// The kinds of map. BaseColor, Emission and Specular hold sRGB colours, Normal holds tangent-space
// normals with green pointing up, and each of the others holds one linear value.
const (
	BaseColor MapKind = "basecolor"
	Opacity   MapKind = "opacity"
	Roughness MapKind = "roughness"
	Metalness MapKind = "metalness"
	Occlusion MapKind = "occlusion"
	Emission  MapKind = "emission"
	Normal    MapKind = "normal"
	Specular  MapKind = "specular"
	Height    MapKind = "height"
)

// MapKinds returns every kind of map.
func MapKinds() []MapKind {
	return []MapKind{BaseColor, Opacity, Roughness, Metalness, Occlusion, Emission, Normal, Specular, Height}
}

// Texture is an image and the way it lies on the UVs. All but Image have useful zero values.
type Texture struct {
	// Image is never nil. Textures may share one.
	Image *Image `json:"-"`
	// Channel is where a one-value map is found: 0 red or grey, 1 green, 2 blue, 3 alpha.
	Channel int `json:"channel,omitempty"`
	// Wrap says what lies outside the image, along u and along v.
	Wrap [2]Wrap `json:"wrap"`
	// Transform, unless nil, holds the two rows of an affine map applied to (u, v, 1) before the look-up.
	Transform *[2][3]float64 `json:"transform,omitempty"`
	// Nearest shows texels as sharp squares.
	Nearest bool `json:"nearest,omitempty"`
	// Assigned says that a person chose the image, and not the model's file.
	Assigned bool `json:"assigned,omitempty"`
}

// Place returns the point of the image, within the unit square, that a texture coordinate shows.
func (t Texture) Place(uv r2.Vec) r2.Vec {
	uv = t.Transformed(uv)
	return r2.Vec{X: t.Wrap[0].fold(uv.X), Y: t.Wrap[1].fold(uv.Y)}
}

// Transformed applies Transform to a texture coordinate.
func (t Texture) Transformed(uv r2.Vec) r2.Vec {
	if m := t.Transform; m != nil {
		return r2.Vec{X: m[0][0]*uv.X + m[0][1]*uv.Y + m[0][2], Y: m[1][0]*uv.X + m[1][1]*uv.Y + m[1][2]}
	}
	return uv
}

// Wrap is a rule for texture coordinates outside 0 to 1.
type Wrap int

// The rules.
const (
	Repeat Wrap = iota
	Clamp
	Mirror
)

func (w Wrap) fold(x float64) float64 {
	switch {
	case x >= 0 && x <= 1:
		return x
	case math.IsNaN(x) || math.IsInf(x, 0):
		return 0
	case w == Clamp:
		return min(max(x, 0), 1)
	case w == Mirror:
		return 1 - math.Abs(x-2*math.Floor(x/2)-1)
	}
	return x - math.Floor(x)
}

// ToLinear turns an sRGB value from 0 to 1 into linear light.
func ToLinear(x float64) float64 {
	if x <= 0.04045 {
		return x / 12.92
	}
	return math.Pow((x+0.055)/1.055, 2.4)
}

// ToSRGB turns linear light from 0 to 1 into an sRGB value.
func ToSRGB(x float64) float64 {
	if x <= 0.0031308 {
		return x * 12.92
	}
	return 1.055*math.Pow(x, 1/2.4) - 0.055
}
