# An image that serves one built registry. Its context is the output folder:
#   docker build --file deploy/Dockerfile --tag my-registry out
ARG PEGBOARD_IMAGE=pegboard:latest
FROM ${PEGBOARD_IMAGE}
# OpenShift picks a user id of its own, which is always in group 0.
COPY --chown=1000:0 . /out
CMD ["pegboard", "serve", "/out", "--host", "0.0.0.0"]
