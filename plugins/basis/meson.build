subdir('simplicits')
