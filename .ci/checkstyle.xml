<?xml version="1.0"?>
<!DOCTYPE module PUBLIC "-//Checkstyle//DTD Checkstyle Configuration 1.3//EN"
    "https://checkstyle.org/dtds/configuration_1_3.dtd">
<module name="Checker">
  <module name="FileTabCharacter" />
  <module name="NewlineAtEndOfFile" />
  <module name="LineLength">
    <property name="max" value="125" />
  </module>
  <module name="TreeWalker">
    <module name="AvoidStarImport" />
    <module name="RedundantImport" />
    <module name="UnusedImports" />
    <module name="TypeName" />
    <module name="MethodName" />
    <module name="MemberName" />
    <module name="LocalVariableName" />
    <module name="OuterTypeFilename" />
    <module name="ModifierOrder" />
    <module name="OneStatementPerLine" />
    <module name="EmptyStatement" />
    <module name="EmptyCatchBlock" />
    <module name="EqualsHashCode" />
    <module name="FallThrough" />
    <module name="StringLiteralEquality" />
    <module name="SimplifyBooleanExpression" />
    <module name="SimplifyBooleanReturn" />
  </module>
</module>
