imports: [./services.yaml]
services:
  storage:
    params:
      type: ${STORAGE:-disk}
      folder: ${DATA_FOLDER}
