package meshfile

import (
	"cmp"
	"encoding/json"

	"meshmatch/project/internal/rig"
)

// The parts of the glTF 2.0 schema that are read or written.

const (
	componentInt8    = 5120
	componentUint8   = 5121
	componentInt16   = 5122
	componentUint16  = 5123
	componentUint32  = 5125
	componentFloat32 = 5126

	modeTriangles = 4
	modeStrip     = 5
	modeFan       = 6

	targetVertices = 34962
	targetIndices  = 34963

	filterNearest = 9728

	textureTransformExtension = "KHR_texture_transform"
	unlitExtension            = "KHR_materials_unlit"
)

// gltfWraps holds the code of each model.Wrap.
var gltfWraps = []int{10497, 33071, 33648}

var gltfWidths = map[string]int{"SCALAR": 1, "VEC2": 2, "VEC3": 3, "VEC4": 4, "MAT4": 16}

type gltfDocument struct {
	Asset struct {
		Version string `json:"version"`
	} `json:"asset"`
	ExtensionsUsed     []string         `json:"extensionsUsed,omitempty"`
	ExtensionsRequired []string         `json:"extensionsRequired,omitempty"`
	Scene              int              `json:"scene"`
	Scenes             []gltfScene      `json:"scenes"`
	Nodes              []gltfNode       `json:"nodes"`
	Meshes             []gltfMesh       `json:"meshes"`
	Skins              []gltfSkin       `json:"skins,omitempty"`
	Materials          []gltfMaterial   `json:"materials,omitempty"`
	Textures           []gltfTexture    `json:"textures,omitempty"`
	Samplers           []gltfSampler    `json:"samplers,omitempty"`
	Images             []gltfImage      `json:"images,omitempty"`
	Accessors          []gltfAccessor   `json:"accessors"`
	BufferViews        []gltfBufferView `json:"bufferViews"`
	Buffers            []gltfBuffer     `json:"buffers"`
}

type gltfScene struct {
	Nodes []int `json:"nodes"`
}

type gltfNode struct {
	Name        string       `json:"name,omitempty"`
	Children    []int        `json:"children,omitempty"`
	Mesh        *int         `json:"mesh,omitempty"`
	Skin        *int         `json:"skin,omitempty"`
	Matrix      *[16]float64 `json:"matrix,omitempty"`
	Translation [3]float64   `json:"translation,omitzero"`
	Rotation    [4]float64   `json:"rotation,omitzero"`
	Scale       *[3]float64  `json:"scale,omitempty"`
	Weights     []float64    `json:"weights"`
}

type gltfAnimation struct {
	Name     string                 `json:"name"`
	Channels []gltfChannel          `json:"channels"`
	Samplers []gltfAnimationSampler `json:"samplers"`
}

type gltfChannel struct {
	Sampler int `json:"sampler"`
	Target  struct {
		Node *int         `json:"node"`
		Path rig.Property `json:"path"`
	} `json:"target"`
}

type gltfAnimationSampler struct {
	Input         int    `json:"input"`
	Output        int    `json:"output"`
	Interpolation string `json:"interpolation"`
}

type gltfSkin struct {
	Joints              []int `json:"joints"`
	InverseBindMatrices *int  `json:"inverseBindMatrices"`
}

type gltfMesh struct {
	Name       string          `json:"name,omitempty"`
	Primitives []gltfPrimitive `json:"primitives"`
	Weights    []float64       `json:"weights"`
	Extras     json.RawMessage `json:"extras"`
}

type gltfPrimitive struct {
	Attributes map[string]int   `json:"attributes"`
	Indices    *int             `json:"indices,omitempty"`
	Material   *int             `json:"material,omitempty"`
	Mode       *int             `json:"mode,omitempty"`
	Targets    []map[string]int `json:"targets"`
	Extras     json.RawMessage  `json:"extras"`
}

type gltfAccessor struct {
	BufferView    *int        `json:"bufferView"`
	ByteOffset    int         `json:"byteOffset,omitempty"`
	ComponentType int         `json:"componentType"`
	Normalized    bool        `json:"normalized,omitempty"`
	Count         int         `json:"count"`
	Type          string      `json:"type"`
	Sparse        *gltfSparse `json:"sparse,omitempty"`
}

// gltfSparse has the layout of an accessor in each of its parts.
type gltfSparse struct {
	Count   int          `json:"count"`
	Indices gltfAccessor `json:"indices"`
	Values  gltfAccessor `json:"values"`
}

type gltfBufferView struct {
	Buffer     int `json:"buffer"`
	ByteOffset int `json:"byteOffset"`
	ByteLength int `json:"byteLength"`
	ByteStride int `json:"byteStride,omitempty"`
	Extensions struct {
		Meshopt        *gltfMeshopt `json:"EXT_meshopt_compression"`
		KhronosMeshopt *gltfMeshopt `json:"KHR_meshopt_compression"`
	} `json:"extensions"`
}

type gltfBuffer struct {
	URI        string `json:"uri,omitempty"`
	ByteLength int    `json:"byteLength"`
}

type gltfMaterial struct {
	Name string `json:"name,omitempty"`
	PBR  struct {
		BaseColorFactor          *[4]float64      `json:"baseColorFactor,omitempty"`
		BaseColorTexture         *gltfTextureInfo `json:"baseColorTexture,omitempty"`
		MetallicFactor           *float64         `json:"metallicFactor,omitempty"`
		RoughnessFactor          *float64         `json:"roughnessFactor,omitempty"`
		MetallicRoughnessTexture *gltfTextureInfo `json:"metallicRoughnessTexture,omitempty"`
	} `json:"pbrMetallicRoughness"`
	NormalTexture    *gltfTextureInfo `json:"normalTexture,omitempty"`
	OcclusionTexture *gltfTextureInfo `json:"occlusionTexture,omitempty"`
	EmissiveTexture  *gltfTextureInfo `json:"emissiveTexture,omitempty"`
	EmissiveFactor   [3]float64       `json:"emissiveFactor,omitzero"`
	AlphaMode        string           `json:"alphaMode,omitempty"`
	AlphaCutoff      *float64         `json:"alphaCutoff,omitempty"`
	DoubleSided      bool             `json:"doubleSided,omitempty"`
	Extensions       struct {
		SpecularGlossiness *struct {
			DiffuseFactor     *[4]float64      `json:"diffuseFactor"`
			DiffuseTexture    *gltfTextureInfo `json:"diffuseTexture"`
			GlossinessFactor  *float64         `json:"glossinessFactor"`
			GlossinessTexture *gltfTextureInfo `json:"specularGlossinessTexture"`
		} `json:"KHR_materials_pbrSpecularGlossiness,omitempty"`
		Unlit *struct{} `json:"KHR_materials_unlit,omitempty"`
	} `json:"extensions,omitzero"`
}

type gltfTextureInfo struct {
	Index      int      `json:"index"`
	TexCoord   int      `json:"texCoord,omitempty"`
	Scale      *float64 `json:"scale,omitempty"`
	Strength   *float64 `json:"strength,omitempty"`
	Extensions struct {
		Transform *gltfTextureTransform `json:"KHR_texture_transform"`
	} `json:"extensions,omitzero"`
}

type gltfTextureTransform struct {
	Offset   [2]float64  `json:"offset"`
	Rotation float64     `json:"rotation"`
	Scale    *[2]float64 `json:"scale"`
	TexCoord *int        `json:"texCoord,omitempty"`
}

type gltfTexture struct {
	Source     *int `json:"source"`
	Sampler    *int `json:"sampler,omitempty"`
	Extensions struct {
		WebP *struct {
			Source *int `json:"source"`
		} `json:"EXT_texture_webp"`
	} `json:"extensions,omitzero"`
}

func (t gltfTexture) source() *int {
	if webP := t.Extensions.WebP; webP != nil {
		return cmp.Or(t.Source, webP.Source)
	}
	return t.Source
}

type gltfSampler struct {
	MagFilter int `json:"magFilter"`
	WrapS     int `json:"wrapS,omitempty"`
	WrapT     int `json:"wrapT,omitempty"`
}

type gltfImage struct {
	Name       string `json:"name,omitempty"`
	URI        string `json:"uri,omitempty"`
	MimeType   string `json:"mimeType,omitempty"`
	BufferView *int   `json:"bufferView,omitempty"`
}

func (i gltfImage) isFile() bool { return i.URI != "" && !isDataURI(i.URI) }

func valueOr[T any](pointer *T, fallback T) T {
	if pointer == nil {
		return fallback
	}
	return *pointer
}
