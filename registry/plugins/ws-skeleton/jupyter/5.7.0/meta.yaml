apiVersion: v2
publisher: ws-skeleton
name: jupyter
version: '5.7.0'
type: Che Editor
displayName: Jupyter Notebook
title: Notebooks as the workspace editor
description: Opens the project folder in Jupyter, for work that mixes code, charts and prose.
category: Editor
icon: https://jupyter.org/assets/main-logo.svg
repository: https://github.com/ws-skeleton/che-editor-jupyter/
firstPublicationDate: '2019-02-05'
spec:
  containers:
    - name: jupyter-notebook
      image: docker.io/ksmster/che-editor-jupyter:5.7.0
      memoryLimit: '512M'
      env:
        - name: JUPYTER_NOTEBOOK_DIR
          value: /projects
      ports:
        - exposedPort: 8888
      mountSources: true
  endpoints:
    - name: jupyter
      public: true
      targetPort: 8888
      attributes:
        protocol: http
        type: ide
