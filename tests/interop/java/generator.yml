inputPath: openapi.json
outputPath: generated
generator: "@openapi-generator-plus/java-jaxrs-client-generator"
package: linegate
# Debian has neither Bean Validation 2 nor Jackson's module for times.
useBeanValidation: false
dateTimeImplementation: java.lang.String
