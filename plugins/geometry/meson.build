builtins += ['geometry_box', 'geometry_sphere', 'geometry_cylinder', 'geometry_halfspace']
sources += files('box.c', 'cylinder.c', 'halfspace.c', 'ply.c', 'primitive.c', 'scan.c', 'sphere.c')
subdir('mesh')
subdir('points')
subdir('splats')
subdir('nerf')
subdir('volume')
subdir('tets')
subdir('sdf')
