/** Answers for `__has_attribute` and its kin. */

const words = (text: string): ReadonlySet<string> => new Set(text.trim().split(/\s+/));

const COMMON_ATTRIBUTES = words(`
  alias aligned alloc_align alloc_size always_inline artificial assume_aligned cdecl cleanup cold common const
  constructor deprecated destructor error fallthrough flatten format format_arg gcc_struct gnu_inline hot ifunc interrupt
  leaf malloc may_alias maybe_unused mode ms_abi ms_struct naked no_caller_saved_registers no_instrument_function
  no_profile_instrument_function no_sanitize no_sanitize_address no_sanitize_thread no_split_stack no_stack_protector
  nocf_check nocommon nodiscard noinline nonnull nonstring noreturn nothrow packed patchable_function_entry pure regparm
  retain returns_nonnull returns_twice section sentinel stdcall sysv_abi target target_clones tls_model
  transparent_union unavailable uninitialized unused used vector_size visibility warn_unused_result warning weak weakref
  zero_call_used_regs`);
const GCC_ATTRIBUTES = words(`
  access copy designated_init externally_visible no_icf no_reorder no_sanitize_coverage no_sanitize_undefined noclone
  noinit noipa noplt optimize scalar_storage_order simd symver tainted_args warn_if_not_aligned`);
const CLANG_ATTRIBUTES = words(`
  address_space annotate availability btf_decl_tag btf_type_tag counted_by diagnose_as_builtin diagnose_if
  disable_sanitizer_instrumentation enable_if enum_extensibility ext_vector_type flag_enum internal_linkage minsize
  musttail no_builtin nodebug noderef noescape nomerge optnone overloadable pass_dynamic_object_size pass_object_size
  preserve_access_index preserve_most`);

const STANDARD_ATTRIBUTES: ReadonlyMap<string, number> = new Map([
  ['deprecated', 201904],
  ['fallthrough', 201904],
  ['maybe_unused', 201904],
  ['nodiscard', 202003],
]);

const CLANG_FEATURES = words(`
  attribute_availability attribute_deprecated_with_message attribute_overloadable attribute_unavailable_with_message
  c_alignas c_alignof c_atomic c_attributes c_fixed_enum c_generic_selections c_static_assert c_thread_local
  enumerator_attributes gnu_asm nullability tls`);

const CLANG_ONLY_BUILTIN =
  /^__builtin_(assume$|bitreverse|rotate|debugtrap|dump_struct|unpredictable|preserve_|align_|is_aligned|elementwise_|reduce_|nontemporal_|mem(cpy|set)_inline|readcyclecounter|available|bit_cast|counted_by_ref|verbose_trap|(add|sub)c|(clz|ctz|popcount)g)/;
const GCC_ONLY_BUILTIN =
  /^__builtin_(va_arg_pack|has_attribute|speculation_safe_value|clear_padding|shuffle$|\w+_overflow_p$)/;

export const GCC_QUERIES = ['__has_attribute', '__has_c_attribute', '__has_cpp_attribute', '__has_builtin'];
export const CLANG_QUERIES = [
  '__has_attribute',
  '__has_c_attribute',
  '__has_builtin',
  '__has_feature',
  '__has_extension',
  '__has_declspec_attribute',
  '__has_warning',
  '__is_identifier',
  '__building_module',
];

/** `__packed__` and `packed` are the same attribute. */
export function plainAttributeName(name: string): string {
  return name.replace(/^__(.+)__$/, '$1');
}

export function answerQuery(query: string, operand: string, isClang: boolean): number {
  const name = plainAttributeName(operand.replace(/^.*::/, ''));
  const isAttribute = COMMON_ATTRIBUTES.has(name) || (isClang ? CLANG_ATTRIBUTES : GCC_ATTRIBUTES).has(name);
  switch (query) {
    case '__has_attribute':
    case '__has_cpp_attribute':
      return Number(isAttribute);
    case '__has_c_attribute':
      return operand.includes('::') ? Number(isAttribute) : (STANDARD_ATTRIBUTES.get(name) ?? 0);
    case '__has_builtin':
      return Number(
        /^__(builtin|atomic|sync)_/.test(name) && !(isClang ? GCC_ONLY_BUILTIN : CLANG_ONLY_BUILTIN).test(name),
      );
    case '__has_feature':
    case '__has_extension':
      return Number(CLANG_FEATURES.has(name));
    case '__is_identifier':
      return Number(!/^(_[A-Z_]|(restrict|inline|typeof)$)/.test(operand) || operand === '__wchar_t');
    default:
      return Number(query === '__has_warning');
  }
}
