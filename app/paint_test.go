//go:build linux

package app

import (
	"path/filepath"

	"meshmatch/assets"
	"meshmatch/project"
)

// fileDialog is a kind of dialog for choosing files.
type fileDialog struct {
	// hallmark is a word that only this kind shows when it opens a file.
	hallmark string
	pick     func(u *user, name string)
	confirm  func(u *user, button string)
}

// paintAModel goes from the Open button to the exported model.
func paintAModel(u *user, dialog fileDialog) {
	models := assets.Generate(assets.Options{Triangles: 1000}).Models
	for side, name := range []string{"painted.obj", "plain.glb"} {
		if _, err := (project.Setup{}).WriteModel(u.Context(), filepath.Join(u.folder, name), models[side]); err != nil {
			u.Fatal(err)
		}
	}
	for _, name := range []string{"painted.obj", "plain.glb"} {
		u.clickAt(u.under(u.find("Drop", "here"), "Open"))
		u.find(dialog.hallmark)
		dialog.pick(u, name)
		dialog.confirm(u, "Open")
		u.find(name, "triangles")
	}
	u.click("Match", "colours")
	u.click("Transfer", "Texture")
	u.find("This", "preview")
	u.click("Export", "Model")
	dialog.confirm(u, "Save")
	u.awaitExport()

	exported, err := project.ReadInput(u.Context(), filepath.Join(u.folder, "plain_textured.glb"))
	if err != nil {
		u.Fatal(err)
	}
	if got, want := len(exported.Model.Faces), len(models[project.B].Faces); got != want || len(exported.Model.Images()) == 0 {
		u.Errorf("the exported model has %d triangles and %d images, want the %d of B and a texture", got, len(exported.Model.Images()), want)
	}
}
