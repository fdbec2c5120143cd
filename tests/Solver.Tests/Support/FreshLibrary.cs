using System.Reflection;
using System.Runtime.Loader;

namespace Qpalm.Fast.Tests;

/// <summary>Runs code against new copies of the library's assemblies, in which no other test has run a method or a static initialiser.</summary>
internal sealed class FreshLibrary : AssemblyLoadContext
{
    public static T Run<T>(Func<T> staticMethod)
    {
        Type type = staticMethod.Method.DeclaringType;
        Type copy = new FreshLibrary().LoadFromAssemblyName(type.Assembly.GetName()).GetType(type.FullName);
        return (T)copy.GetMethod(staticMethod.Method.Name, BindingFlags.Static | BindingFlags.NonPublic).Invoke(null, null);
    }

    protected override Assembly Load(AssemblyName name) =>
        name.Name.StartsWith("Qpalm.", StringComparison.Ordinal) ? LoadFromAssemblyPath(Path.Combine(AppContext.BaseDirectory, name.Name + ".dll")) : null;
}
