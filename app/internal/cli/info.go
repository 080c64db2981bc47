package cli

import (
	"context"
	"fmt"
	"io"

	"meshmatch/project"
	"meshmatch/solver"
)

// maxListed is how many holes or textures the text lists. JSON has all.
const maxListed = 20

type infoCommand struct {
	Model    string   `arg:"" help:"A model: OBJ, PLY, OFF, STL, glTF, GLB, VRM, FBX or Collada."`
	JSON     bool     `name:"json" help:"Print JSON."`
	Marks    string   `placeholder:"FILE" help:"Apply a marks file first."`
	Part     *int     `placeholder:"N" help:"Show the holes and genus of this connected part alone; 0 is the largest."`
	LeaveOut []string `placeholder:"PARTS" help:"Leave out these parts first: names with * and ?, numbers or ranges."`
}

func (*infoCommand) Help() string {
	return `Parts are listed by name, with their role in a match and their share of the area. Each hole is listed with a vertex that names it in a marks file.

Examples:

    meshmatch info scan.ply
    meshmatch info knight.glb --leave-out '*Sword*,*Shield'
    meshmatch info figure.glb --part 1 --json`
}

type modelInfo struct {
	Name      string     `json:"name"`
	Vertices  int        `json:"vertices"`
	Triangles int        `json:"triangles"`
	Faces     int        `json:"faces"`
	Area      float64    `json:"area"`
	Holes     int        `json:"holes"`
	Parts     int        `json:"parts"`
	Genus     int        `json:"genus"`
	UVs       bool       `json:"uvs"`
	Colors    bool       `json:"colors"`
	Materials int        `json:"materials"`
	Textures  []string   `json:"textures"`
	HoleList  []holeInfo `json:"hole_list"`
	PartList  []partInfo `json:"part_list"`
	Repairs   []string   `json:"repairs"`
	Warnings  []string   `json:"warnings"`
}

type holeInfo struct {
	Vertex int             `json:"vertex"`
	Edges  int             `json:"edges"`
	Length float64         `json:"length"`
	Kind   solver.HoleKind `json:"kind"`
}

func (c *infoCommand) Run(ctx context.Context, env *Environment) error {
	input, err := project.ReadInput(ctx, c.Model)
	if err != nil {
		return err
	}
	if input.Marks, err = (markFlags{c.Marks, c.Part, c.LeaveOut}).marks(ctx, input); err != nil {
		return err
	}
	shape, err := input.Shape(ctx)
	if err != nil {
		return err
	}
	info := newModelInfo(input, shape.Info())
	env.warn(info.Warnings...)
	if c.JSON {
		return writeJSON(env.Stdout, info)
	}
	return info.print(env.Stdout)
}

func newModelInfo(input project.Input, found solver.Info) modelInfo {
	m := input.Model
	info := modelInfo{
		Name: input.Name, Vertices: len(m.Vertices), Triangles: len(m.Faces), Faces: len(m.Faces), Area: m.Area(),
		Holes: len(found.Holes), Parts: len(found.Parts), Genus: found.Genus,
		UVs: m.FaceUVs != nil, Colors: m.Colors != nil || m.FaceColors != nil, Materials: len(m.Materials),
		Textures: []string{}, HoleList: []holeInfo{}, Repairs: []string{}, Warnings: append([]string{}, input.Warnings...),
	}
	if m.Polygons != nil {
		info.Faces = len(m.Polygons)
	}
	for _, image := range m.Images() {
		info.Textures = append(info.Textures, image.Name)
	}
	for _, hole := range found.Holes {
		info.HoleList = append(info.HoleList, holeInfo{hole.Vertex, len(hole.Loop), hole.Length, hole.Kind})
	}
	for i, name := range input.PartNames(found.Parts) {
		part := found.Parts[i]
		info.PartList = append(info.PartList, partInfo{name, part.Role, len(part.Faces), part.Area})
	}
	for _, repair := range found.Repairs {
		info.Repairs = append(info.Repairs, repair.Description)
	}
	return info
}

func (info modelInfo) print(out io.Writer) error {
	yesNo := map[bool]string{true: "yes", false: "no"}
	w := newTable(out)
	fmt.Fprintf(w, "File\t%s\nVertices\t%d\nTriangles\t%d", printable(info.Name), info.Vertices, info.Triangles)
	if info.Faces != info.Triangles {
		fmt.Fprintf(w, ", from %d polygons", info.Faces)
	}
	fmt.Fprintf(w, "\nArea\t%.6g\nUVs\t%s\nColours\t%s\nMaterials\t%d\n", info.Area, yesNo[info.UVs], yesNo[info.Colors], info.Materials)
	printList(w, "Textures", info.Textures, printable)
	printParts(w, info.PartList)
	fmt.Fprintf(w, "Genus\t%d\n", info.Genus)
	printList(w, "Holes", info.HoleList, func(hole holeInfo) string {
		return fmt.Sprintf("%s %d: %d edges, length %.4g", hole.Kind, hole.Vertex, hole.Edges, hole.Length)
	})
	printList(w, "Repairs", info.Repairs, func(repair string) string { return repair })
	return w.Flush()
}

func printList[T any](w io.Writer, title string, items []T, describe func(T) string) {
	fmt.Fprintf(w, "%s\t%d\n", title, len(items))
	for _, item := range items[:min(len(items), maxListed)] {
		fmt.Fprintf(w, "\t%s\n", describe(item))
	}
	if len(items) > maxListed {
		fmt.Fprintf(w, "\tand %d more, which --json lists\n", len(items)-maxListed)
	}
}
